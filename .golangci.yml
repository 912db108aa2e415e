version: "2"
linters:
  default: standard
  enable: [errorlint, gocritic, lll, misspell, nolintlint, revive, unconvert]
  settings:
    lll:
      line-length: 120
      tab-width: 4
    gocritic:
      # Appending to a kept buffer under a new name is how the hot paths avoid allocating.
      disabled-checks: [appendAssign]
    errcheck:
      # Deferred closes of what was only read, or whose writing is checked elsewhere.
      exclude-functions:
        - (*os.File).Close
        - (io.Closer).Close
        - os.Remove
        - (*io.PipeReader).Close
        - (*io.PipeWriter).Close
        - (*github.com/docfreq/docfreq/internal/index.lifetime).Close
        - (*github.com/docfreq/docfreq/internal/index/build.Builder).Close
        - os.RemoveAll
        - (*github.com/docfreq/docfreq/corpus.Corpus).Close
        - (*github.com/docfreq/docfreq/internal/job/source.Corpus).Close
        - (*github.com/docfreq/docfreq.Index).Close
        - (*github.com/docfreq/docfreq.Builder).Close
        - (*github.com/docfreq/docfreq/internal/index/store.Folder).Close
  exclusions:
    rules:
      # The linter does not see what only the assembly uses.
      - path: (kernel/paths|vector/vector)_amd64\.go
        linters: [unused]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
