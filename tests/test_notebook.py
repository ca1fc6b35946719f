"""The example notebook runs and gives what it shows, and a user's text stays text in a notebook."""

import copy
from functools import partial
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from diffvt_proofs import verify


def shown(notebook, kind):
    return [output.data.get(kind, "") for cell in notebook.cells for output in cell.get("outputs", ())]


def test_the_notebook_goes_from_a_wrong_syndrome_to_a_codec(tmp_path):
    stored = nbformat.read(Path(__file__).parents[1] / "examples" / "first_hour.ipynb", as_version=4)
    fresh = NotebookClient(copy.deepcopy(stored), resources={"metadata": {"path": tmp_path}}).execute()
    assert shown(fresh, "text/plain") == shown(stored, "text/plain")
    search, refutation, least, theorem, *_ = shown(fresh, "text/html")
    assert search.count(">proved</td>") == 3
    assert all(text in refutation for text in (">refuted</td>", "\n  read ", "\n  n      21"))
    assert ("M=4n" in least, "every n ≥ 4" in theorem) == (True, True)
    assert (tmp_path / "proof.json").exists()


def test_names_are_escaped_and_a_partial_has_its_functions():
    def label(x, q, tag):
        return 0

    results = verify(syndrome=partial(label, tag="<script>"), n=[2, 3], q=2, workers=1)
    assert results[0].code == "label(tag='<script>')"
    for page in (results._repr_html_(), results[0]._repr_html_()):
        assert ("<script" in page, page.count("is refuted"), "&lt;script&gt;" in page) == (False, 1, True)
