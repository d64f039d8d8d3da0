import gzip

import pytest

from chunkparse.segmenting.languages import LanguageWatch, language_of, language_warning
from chunkparse.segmenting.tokeniser import tokenize
from tests.segmenting.treebanks import FRENCH, GERMAN, JAPANESE, treebank

TEXTS = {
    "en": "The cook said that the soup was too cold for the crew, and they all left.",
    "es": "El cocinero dijo que la sopa estaba muy fría para los marineros, y se fueron.",
    "fr": "Le cuisinier a dit que l'eau est trop froide pour les marins, et ils sont partis.",
    "de": "Der Koch sagte, dass die Suppe für die Matrosen zu kalt war, und sie gingen.",
    "nl": "De kok zei dat de soep te koud was voor het volk, en ze gingen naar huis.",
    "is": "Kokkurinn sagði að súpan væri of köld fyrir áhöfnina og þeir fóru frá borði.",
    "id": "Juru masak itu berkata bahwa sup ini terlalu dingin untuk mereka dan tidak enak.",
    "ja": "料理人はスープが冷たすぎると言った。",
}
MODELS = {code: f"model-{code}" for code in TEXTS}


def warning(text, code="en"):
    return language_warning(tokenize(text), code, MODELS)


@pytest.mark.parametrize("model", TEXTS)
def test_each_language_is_told_from_each_other(model):
    for code, text in TEXTS.items():
        found = warning(text, model)
        assert found is None if code == model else f"Use the model 'model-{code}'." in found


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("厨师说汤太凉了，水手们都走了。", "seems to be Chinese. Train a model"),
        ("Повар сказал, что суп был холодный, и он ушёл.", "seems to be Russian. Train"),
        ("Il cuoco ha detto che la zuppa è fredda per gli uomini della nave.", "Italian"),
        ("পাচক বলল স্যুপ খুব ঠান্ডা হয়ে গেছে এবং সবাই চলে গেল", "another language"),
        ("Pavārs teica zupa bija pārāk auksta jūrniekiem tāpēc viņi aizgāja. " * 5, "another"),
    ],
)
def test_a_language_with_no_model(text, said):
    assert said in warning(text)


@pytest.mark.parametrize(
    "text",
    [
        "",
        "Bon voyage",
        "Yesterday me go scool becose techer say exam importent, evrybody studing lot.",
        "lol ya idk tbh u gonna b der? ok im comin l8r, c ya",
        "Pax6 mRNA colocalised with β-catenin in vivo, et al. de novo in E14.5 murine retinae.",
        f"She read the note aloud: “{TEXTS['fr']}” None of us knew what it was about.",
        "The sign said 厨房 on the door.",
        "Juan de la Cruz, Ana del Río, Otto von der Heide, Los Angeles, La Paz, El Paso",
    ],
)
def test_odd_english_gets_no_warning(text):
    assert warning(text) is None


def test_a_long_epigraph_gets_none_and_a_foreign_file_gets_one():
    watch = LanguageWatch(MODELS)
    watch.code = "en"
    files = {"a": ["fr"] * 8 + ["en"] * 60, "b": ["de"] * 60, "c": ["es"]}
    heard = [watch.hear(tokenize(TEXTS[code]), file) for file in files for code in files[file]]
    (only,) = filter(None, [*heard, watch.close()])
    assert only.startswith("b: the model is for English, but this text seems to be German.")


def test_a_model_of_no_known_language_never_warns():
    assert warning(TEXTS["de"], None) is None


def test_the_language_of_a_treebank(demo_trees):
    assert language_of(demo_trees) == ("en", False)
    assert language_of(treebank("Dogs|Cats", "bark|sleep")) == ("en", False)
    assert language_of(treebank("w1|w2", "zork")) == (None, False)
    assert language_of(treebank("नाव", "आई")) == (None, True)
    found = [language_of(trees) for trees in (FRENCH, GERMAN, JAPANESE)]
    assert found == [("fr", True), ("de", True), ("ja", True)]


def test_no_passage_of_real_english_gets_a_warning(corpora):
    for name in ("chat", "help-chat", "science", "questions", "novels"):
        with gzip.open(corpora / f"text/{name}.txt.gz", "rt", encoding="utf-8") as stream:
            paragraphs = stream.read(60_000).split("\n\n")
        # The help chat has a few lines of real Spanish.
        passages = [" ".join(paragraphs[at : at + 10]) for at in range(0, len(paragraphs), 10)]
        assert len(passages) > 3 and not any(map(warning, passages))
