import os
import shutil
import subprocess

import docfreq
import pandas as pd
import pytest

GENOMES = ">one\nTTACGGTCAAGTCCCCTACTGGTCAAGG\n>two\nAAAATACTGGTCAACCACGGTCAAGA\n"
PRIMERS = ("ACGGTCAAGT", "TTGACCAGTA")


@pytest.fixture(params=["files", "index"])
def genomes(request, tmp_path):
    fasta = tmp_path / "genomes.fa"
    fasta.write_text(GENOMES)
    with docfreq.Index(fasta) if request.param == "files" else docfreq.build(tmp_path / "index", fasta) as opened:
        yield opened


def test_pcr_takes_pairs_in_every_form(genomes, tmp_path):
    frame = pd.DataFrame({"name": ["v"], "forward": [PRIMERS[0]], "reverse": [PRIMERS[1]]})
    frame.to_csv(tmp_path / "pairs.csv")
    want = docfreq.Product("one", "one", 2, 26, "+", 0, 0, "v", *PRIMERS, "ACGGTCAAGTCCCCTACTGGTCAA")
    for pairs in (frame, tmp_path / "pairs.csv", {"v": PRIMERS}, [("v", *PRIMERS)]):
        assert list(genomes.pcr(pairs, sequences=True)) == [want]
    assert genomes.pcr([PRIMERS], circular=True, mismatches=1)[1].forward == "ACGGTCAAGt"


def test_pcr_groups(genomes, tmp_path):
    (tmp_path / "labels.csv").write_text("name,kind\none,a\ntwo,b\n")
    rows = genomes.pcr_groups({"v": PRIMERS}, "kind", labels=tmp_path / "labels.csv")
    assert list(rows) == [(1, 1, 1, "a", "v"), (0, 0, 1, "b", "v")]


def test_edits_shares_and_markers(genomes):
    assert genomes.locate_edited("GTCAAGTCCCTACTGG")[0][:4] == ("one", 5, 22, 1)
    assert genomes.locate("GTCAAGTCCCTACTGG", edits=1)[0].mismatches == 1
    assert genomes.matrix(["ACGGTCAAGTCCCCTAC"], share=True, bytes=8).values == [[1.0, 0.2]]
    assert genomes.markers("one", length=10, min_length=20)[0][:2] == ("one", 0)


@pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
def test_history(tmp_path):
    repository = tmp_path / "repository"
    repository.mkdir()
    (repository / "a.txt").write_text("key key\n")
    git = ["git", "-C", repository, "-c", "user.name=A", "-c", "user.email=a@example.com"]
    dated = {**os.environ, "GIT_COMMITTER_DATE": "2020-01-02T03:04:05+01:00"}
    for arguments in (["init", "-q"], ["add", "."], ["commit", "-qm", "one"]):
        subprocess.run([*git, *arguments], check=True, env=dated)
    with docfreq.build(tmp_path / "index", repository, git_history=True) as index:
        assert [change[1:5] for change in index.history("key")] == [("2020-01-02T03:04:05+01:00", "a.txt", 0, 2)]


def test_probes_and_reasons(genomes, tmp_path):
    assay = [("v", *PRIMERS, "CCCA")]
    assert list(genomes.pcr(assay)) == []
    assert [row.probe_mismatches for row in genomes.pcr(assay, probe_mismatches=1)] == [1]
    failures = genomes.pcr_why(assay)
    assert [(row.document, row.reason) for row in failures] == [("one", "no-probe"), ("two", "no-forward")]
    assert [(row.nearest[0].kind, row.nearest[0].site) for row in failures] == [("edits", "CCCC"), ("contig-end", "")]
    (tmp_path / "labels.csv").write_text("name,kind\none,a\ntwo,a\n")
    rows = genomes.pcr_why_groups(assay, "kind", labels=tmp_path / "labels.csv")
    assert sorted(rows) == [(1, "no-forward", 2, "a", "v"), (1, "no-probe", 2, "a", "v")]
