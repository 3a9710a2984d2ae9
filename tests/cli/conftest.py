import shlex

import pytest

from fairband._cli import main


@pytest.fixture
def fairband(tmp_path, monkeypatch, capsys):
    """Runs a line as a shell would, beside the demo's spreadsheets."""
    monkeypatch.chdir(tmp_path)

    def call(line, status=0):
        code = main(shlex.split(line))
        output = capsys.readouterr()
        assert code == status, output.err
        return output

    call("demo --save .")
    return call
