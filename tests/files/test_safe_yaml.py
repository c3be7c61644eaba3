import pytest

from mirost import RecipeError
from mirost.files import safe_yaml

RECIPE = "extends: ost\ncost:\n  name: harmonic\n  epsilon: 12.5\n"


def laughs(use):
    """Aliases of aliases, the last of which stands for ten million values."""
    levels = [f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 10}]" for n in range(7)]
    return "\n".join(["a0: &a0 ha", *levels, use.format(last="*a7 ")])


@pytest.mark.parametrize(
    "data",
    [
        RECIPE.encode("utf-8-sig"),
        RECIPE.replace("\n", "\r\n\r\n").encode("utf-16"),
        RECIPE.upper().encode(),
        RECIPE.replace(".", ",").encode(),
        RECIPE.replace("  e", "\te").replace(": ", ":\t").encode(),
        RECIPE.replace(" ", "\xa0").encode("cp1252"),
        f"```yaml\n{RECIPE}```".encode(),
    ],
)
def test_a_recipe_reads_the_same_however_it_was_saved(run, tmp_path, data):
    (tmp_path / "a.yaml").write_bytes(data)
    expected = run("recipes", "ost", "--set", "cost.epsilon=12.5").stdout
    assert "12.5" in run("recipes", tmp_path / "a.yaml").stdout
    assert (
        run("recipes", tmp_path / "a.yaml").stdout.split("reader")[1] == expected.split("reader")[1]
    )


def test_scalars_mean_what_they_look_like():
    text = "a: [1e3, 010, no, 1:30, TRUE, None, 1,5]\nb: 1,250"
    document = {"a": [1000.0, 10, "no", "1:30", True, None, 1, 5], "b": "1,250"}
    assert safe_yaml.load(text, "It") == document


def test_an_alias_within_the_limits_is_read():
    assert safe_yaml.load("a: &same {b: 1}\nc: *same", "It") == {"a": {"b": 1}, "c": {"b": 1}}


def test_what_is_dumped_is_loaded_again():
    document = {"text": ["1e3", "1,5", "none", "a:\tb", "夜"], "numbers": [1e-9, 1e30, 3]}
    assert safe_yaml.load(safe_yaml.dump(document), "It") == document


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("frontend: {window: 0,093}", "comma splits a number"),
        ("cost: a\nCost: b", "line 2: 'cost' is given twice"),
        ("cost: !!python/name:os.getcwd", "constructor"),
        ("cost: !!bool maybe", "cannot be read"),
        ("cost: " + "[" * 5000, "limit of 20 levels"),
        ("cost: &a [*a]", "limit of 100,000 values"),
        (laughs("{last}: 1"), "limit of 100,000 values"),
        (laughs("cost: {{!!merge x: {last}}}"), "limit of 100,000 values"),
        (f"a: &a {'x' * 100_000}\ndescription: [{'*a, ' * 200}]", "10,000,000 characters"),
        ("a0: &a0 1" + "".join(f"\na{n + 1}: &a{n + 1} [*a{n}]" for n in range(30)), "20 levels"),
        ("[a, b]: 1", "a key must be a name"),
        ("#" * (2 << 20), "limit of 1 MB"),
        ("extends: a.yaml", "extends itself"),
    ],
    ids=lambda text: text[:24],
)
def test_a_bad_recipe_is_refused_with_the_cause(run, tmp_path, text, cause):
    (tmp_path / "a.yaml").write_text(text)
    result = run("recipes", tmp_path / "a.yaml")
    assert (result.exit_code, result.stderr.count("\n")) == (2, 1)
    assert cause in result.stderr


def test_errors_name_their_subject():
    with pytest.raises(RecipeError, match=r"^The value is not valid YAML"):
        safe_yaml.load("[", "The value")
