import pytest

from netsiege.pipeline.cli import main


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def refusal(capsys, tmp_path):
    """Return the one line with which `netsiege sweep` refuses these words."""

    def refuse(*words):
        assert main(["sweep", "--cfg", "job", *words]) == 2
        out, err = capsys.readouterr()
        [line] = err.splitlines()
        assert not out
        return line

    return refuse
