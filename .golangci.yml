version: "2"
linters:
  enable: [errorlint, gocritic, misspell, nolintlint, revive, unconvert, unparam, usetesting]
  settings:
    misspell:
      mode: restricted
  exclusions:
    rules:
      # avo is meant to be imported with a dot, so that a generator reads like assembly.
      - {path: 'gen/|^(main|linear|functions|sets)\.go', text: 'dot.imports'}
formatters:
  enable: [gofmt, goimports]
