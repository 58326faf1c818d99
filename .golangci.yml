version: "2"

run:
  tests: true

linters:
  default: standard
  enable:
    - errorlint
    - gocritic
    - misspell
    - revive
    - unconvert
  settings:
    misspell:
      locale: UK
      # Identifiers and keywords from other libraries are spelled the American way.
      mode: restricted
    staticcheck:
      # The quick fixes (QF) are matters of taste.
      checks: [all, -QF*, -ST1000, -ST1003, -ST1016, -ST1020, -ST1021, -ST1022]
  exclusions:
    presets:
      - std-error-handling
    rules:
      # avo is made to be imported with a dot, so that a generator reads as assembly.
      - linters: [revive, staticcheck]
        text: dot.imports
        source: mmcloughlin/avo

formatters:
  enable:
    - gofmt

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
