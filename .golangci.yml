version: "2"
linters:
  default: standard
  enable:
    - copyloopvar
    - errorlint
    - forbidigo
    - gocritic
    - intrange
    - lll
    - misspell
    - nolintlint
    - revive
    - testifylint
    - unconvert
    - unparam
    - usestdlibvars
  settings:
    errorlint:
      comparison: false # only a bare io.EOF is the end of an input
    forbidigo:
      forbid:
        - pattern: ^fmt\.Errorf$
          msg: use fail.Errorf, which keeps the options that a message names
    lll:
      line-length: 130
      tab-width: 4
  exclusions:
    rules:
      - path: _test\.go$|^(bench|examples|internal/fail|internal/message)/
        linters: [forbidigo]
    presets:
      - std-error-handling
formatters:
  enable:
    - gofmt
    - goimports
  settings:
    goimports:
      local-prefixes:
        - github.com/scjoin/scjoin
