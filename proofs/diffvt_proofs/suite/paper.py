"""Where the paper defines each of its codes, or describes an earlier one. Every other code is diffvt's."""

IN_THE_PAPER = {
    "vt": "Constr. 1",
    "tenengolts": "Constr. 2",
    "tenengolts-systematic": "Theorem 2",
    "diff-vt": "Constr. 3",
    "diff-vt-systematic": "Remark 2",
    "svt": "Constr. 4",
    "diff-svt": "Constr. 5",
    "rll": "Lemma 3",
    "burst": "Constr. 6",
    "schoeny": "Theorem 5",
    "upto2": "Constr. 7, 8",
    "levenshtein": "Lemma 7",
    "upto2-second-row": "Constr. 8",
    "wang": "Section V",
    "upto": "Remark 5",
}
