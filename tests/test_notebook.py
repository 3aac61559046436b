from pathlib import Path

import pytest

NOTEBOOK = Path(__file__).parents[1] / "examples" / "channel-to-frame.ipynb"


@pytest.mark.slow
def test_the_notebook_runs_and_draws_its_results():
    import nbformat
    from nbclient import NotebookClient

    heard = []

    class Listening(NotebookClient):
        def process_message(self, msg, cell, cell_index):
            heard.append(str(msg["content"].get("data", "")))
            return super().process_message(msg, cell, cell_index)

    notebook = Listening(nbformat.read(NOTEBOOK, as_version=4), timeout=1200).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    drawn = [output["data"] for output in outputs if output.output_type == "execute_result"]
    assert ["image/png" if "image/png" in each else "text/html" in each for each in drawn] == [
        True,
        "image/png",
        True,
        True,
    ]
    assert "The winner" in drawn[0]["text/html"]
    assert any("<progress" in each for each in heard)
    assert "<progress" not in str(outputs)
    assert ", 0 message symbols are wrong" in "".join(output.get("text", "") for output in outputs)
    assert Path("winner.mat").exists()
