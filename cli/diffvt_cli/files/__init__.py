"""Files of words: lines, FASTA or FASTQ, holding digits, separated numbers or DNA letters.

`source` turns a path into clean text, `records` cuts that into records, and `notation` turns those into
symbols. `writers` go the other way, into the files of `output`.

`codebook` and `pairs` also take a `table`: the rows of a `sheet` or a `workbook`, in which `header` finds the
words by their `looks`. `doubts` refuses what could be read in two ways.
"""
