"""`init`, `import`, `export` and `schema`, and writing files whole."""

import json
import shutil
from pathlib import Path

import jsonschema
import pytest
import yaml
from click.testing import CliRunner

from ecodyn.cli import main
from ecodyn.errors import InputError
from ecodyn.files import write_whole
from ecodyn.model.bundled import bundled_models
from ecodyn.model.keys import CLAIM_KEYS, MODEL_KEYS, SCENARIO_KEYS
from ecodyn.model.load import load_model, parse_model
from ecodyn.model.schema import json_schema

SAMPLES = Path(__file__).parent / "samples"
VALIDATOR = jsonschema.Draft7Validator(json_schema())


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(*arguments):
    return CliRunner().invoke(main, [str(argument) for argument in arguments])


def plain_data(path):
    return yaml.load(Path(path).read_text(encoding="utf-8"), getattr(yaml, "CBaseLoader", yaml.BaseLoader))


def test_init_never_overwrites_unasked():
    Path("model.yaml").write_text("mine")
    assert (run("init").exit_code, Path("model.yaml").read_text()) == (2, "mine")
    assert run("init", "--force").exit_code == 0
    model = load_model("model.yaml")
    assert (model.variables, model.warnings) == (("x", "y"), ())
    VALIDATOR.validate(plain_data("model.yaml"))


@pytest.mark.parametrize("name", ["cell.ode", "reactions.xml", "system.tex"])
def test_import(name):
    model = load_model(SAMPLES / name)
    assert parse_model(run("import", SAMPLES / name).stdout) == model
    result = run("import", SAMPLES / name, "-o", "out.yaml")
    assert f"d{model.variables[0]}/dt = " in result.stdout
    assert load_model("out.yaml") == model


def test_import_keeps_its_source():
    shutil.copy(SAMPLES / "cell.ode", "cell.ode")
    assert run("import", "cell.ode", "-o", "cell.ode", "--force").exit_code == 2
    assert Path("cell.ode").read_bytes() == (SAMPLES / "cell.ode").read_bytes()


def test_export():
    result = run("export", "agwu-2017", "-o", "agwu.ode")
    assert "No value is given for P1" in result.stderr
    assert load_model("agwu.ode").equations == load_model("agwu-2017").equations
    assert r"\begin{align}" in run("export", "agwu-2017", "--format", "latex").stdout
    assert run("export", "agwu-2017").exit_code == 2
    assert "`sec5`" in run("export", "agwu-2017", "--format", "sbml", "--scenario", "sec6").stderr


def test_schema_has_the_loaders_keys():
    schema = json.loads(run("schema").stdout)
    jsonschema.Draft7Validator.check_schema(schema)
    top = schema["properties"]
    assert set(top) == set(MODEL_KEYS)
    assert set(top["claims"]["items"]["properties"]) == set(CLAIM_KEYS)
    assert set(top["scenarios"]["additionalProperties"]["anyOf"][0]["properties"]) == set(SCENARIO_KEYS)


@pytest.mark.parametrize("path", [SAMPLES / "every-key.yaml", *bundled_models().values()], ids=lambda path: path.name)
def test_schema_accepts_good_files(path):
    assert list(VALIDATOR.iter_errors(plain_data(path))) == []


def test_schema_and_loader_agree_on_the_keys_of_each_kind():
    data = plain_data(SAMPLES / "every-key.yaml")
    claims = [{key: value for key, value in claim.items() if key != "supports"} for claim in data["claims"]]
    extras = {"within": "S < 1", "tolerance": "1%", "of": "Sick", "at": "Free", "at_most": "1", "saddle": "Free"}
    for claim in claims:
        variants = [claim | {key: value} for key, value in extras.items()]
        variants += [{key: claim[key] for key in claim if key != gone} for gone in claim if gone != "for_all"]
        for variant in variants:
            changed = data | {"claims": [variant]}
            try:
                loads = bool(parse_model(json.dumps(changed)))
            except InputError:
                loads = False
            assert VALIDATOR.is_valid({"equations": {}, "claims": [variant]}) == loads, variant


def test_write_whole_replaces_through_a_link_and_keeps_the_mode():
    write_whole("deep/file", "old")
    Path("deep/file").chmod(0o640)
    Path("link").symlink_to("deep/file")
    write_whole("link", "τ")
    assert Path("link").is_symlink()
    assert (Path("deep/file").read_bytes(), Path("deep/file").stat().st_mode & 0o777) == ("τ".encode(), 0o640)


def test_failed_write_leaves_the_old_file(monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    write_whole("file", b"old")
    with pytest.raises(InputError, match="already exists"):
        write_whole("file", b"new", overwrite=False)
    monkeypatch.setattr(Path, "replace", full)
    with pytest.raises(InputError, match="No space"):
        write_whole("file", b"new")
    assert [(path.name, path.read_bytes()) for path in Path().iterdir()] == [("file", b"old")]
