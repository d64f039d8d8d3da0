import pytest

from chunkparse import ChunkparseError
from chunkparse.engines.cascade.paper.settings import PaperSettings
from chunkparse.models.recipes import parse_override, read_recipe


def test_the_paper_recipe_is_the_defaults_that_a_shorter_recipe_gets():
    assert read_recipe("paper").config.settings == PaperSettings()


def test_a_recipe_file_finds_templates_beside_it(tmp_path):
    (tmp_path / "wide.toml").write_text('features = ["tag[-5..5]"]')
    (tmp_path / "mine.toml").write_text('engine = "paper"\nlevels.features = "wide.toml"', "utf-16")
    recipe = read_recipe(tmp_path / "mine.toml", {"levels.k": 3})
    assert (recipe.name, recipe.config.settings.levels.k) == ("mine", 3)
    assert "-5..5" in recipe.config.files["levels.features"].text


def test_lists_can_be_set_with_commas():
    recipe = read_recipe("paper", dict([parse_override("base.representations=iob1,ioe2")]))
    assert recipe.config.settings.base.representations == ("iob1", "ioe2")


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("levels.contxt=2", "Did you mean 'levels.context'"),
        ("context=2", "Did you mean 'levels.context'"),
        ("levels.k=0", "between 1 and"),
        ("levels.k=two", "a whole number"),
        ("levels.k=true", "a whole number"),
        ("tagger.margin=nan", "a number"),
        ("levels.training=some", "one of current, adjacent, all"),
        ("base.representations=[]", "one or more"),
        ("heads=colins", "Did you mean 'collins'"),
        ("heads=", "heads"),
        ("heads=absent.txt", "no such file for heads"),
        ("levels.top=A B", "levels.top"),
        ("levels", "KEY=VALUE"),
    ],
)
def test_bad_overrides(override, message):
    with pytest.raises(ChunkparseError, match=message):
        read_recipe("paper", dict([parse_override(override)]))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('engine = "paper"\n[levels\n', r"r\.toml: this is not valid TOML.*line 2"),
        ("[levels]\nk = 1", r"r\.toml: .*starts with its engine"),
        ('engine = "papr"', r"r\.toml: .*Did you mean 'paper'"),
        ('engine = "paper"\n[level]\nk = 1', r"r\.toml: unknown recipe key 'level'"),
    ],
)
def test_bad_recipe_files(tmp_path, text, message):
    (tmp_path / "r.toml").write_text(text)
    with pytest.raises(ChunkparseError, match=message):
        read_recipe(tmp_path / "r.toml")
