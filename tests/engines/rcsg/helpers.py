import warnings

from chunkparse.models.recipes import read_recipe
from chunkparse.models.training import train_grammar
from chunkparse.support.errors import GrammarWarning
from chunkparse.support.files import TextFile
from chunkparse.support.threads import TrainingContext
from chunkparse.trees.tree import Sentence


def model_of(text, **settings):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", GrammarWarning)
        return train_grammar(
            TextFile("g", text), (), read_recipe("rcsg", settings), TrainingContext()
        )


def details(model, sentence):
    return model.parse(sentence.split()).details


def counts(model, *sentences):
    return [details(model, sentence)["parse_count"] for sentence in sentences]


def listed(model, sentence, k=10**6):
    return model.engine.kbest_batch([Sentence(tuple(sentence.split()))], k, None)[0]
