# goreleaser release --snapshot --clean
version: 2
project_name: docfreq

before:
  hooks:
    - go run ./internal/app/manual build

builds:
  - main: ./cmd/docfreq
    env: [CGO_ENABLED=0]
    flags: [-trimpath]
    ldflags: [-s -w]
    goos: [linux, darwin, windows]
    goarch: [amd64, arm64]
    hooks:
      post:
        - cmd: python3 -m pip wheel --quiet --no-deps --wheel-dir dist .
          env:
            - DOCFREQ_PROGRAM={{ .Path }}
            - DOCFREQ_TARGET={{ .Os }}/{{ .Arch }}

archives:
  - formats: [tar.gz]
    format_overrides:
      - goos: windows
        formats: [zip]
    files:
      - LICENSE
      - README.md
      - { src: build/man/*, dst: man, strip_parent: true }
      - { src: build/completions/*, dst: completions, strip_parent: true }

nfpms:
  - formats: [deb]
    maintainer: The docfreq authors
    description: Count the documents that hold any substring, exactly
    license: MIT
    section: text
    contents:
      - { src: build/man/*, dst: /usr/share/man/man1/ }
      - { src: build/completions/docfreq.bash, dst: /usr/share/bash-completion/completions/docfreq }
      - { src: build/completions/_docfreq, dst: /usr/share/zsh/vendor-completions/_docfreq }
      - { src: build/completions/docfreq.fish, dst: /usr/share/fish/vendor_completions.d/docfreq.fish }
      - { src: LICENSE, dst: /usr/share/doc/docfreq/copyright }

checksum:
  name_template: checksums.txt
  extra_files:
    - glob: dist/*.whl

snapshot:
  version_template: 0.1.0-{{ .ShortCommit }}

release:
  disable: true
