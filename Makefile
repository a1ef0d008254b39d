# Each target installs what it needs, and says so. See docs/development.md.
GO ?= go
BIN := bin/blprove
LINT := github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
FUZZTIME ?= 10m

.PHONY: build prove test recheck lint fuzz bench corpus clean

build:
	$(GO) build -o $(BIN) ./cmd/blprove

prove: build
	@scripts/need z3
	$(BIN) prove

test:
	@scripts/need z3 cvc5
	$(GO) test -p 1 -timeout 40m ./...

recheck: build
	@scripts/need z3 cvc5
	$(BIN) prove --out out >/dev/null
	$(BIN) recheck out

lint:
	$(GO) run $(LINT) run ./...

fuzz:
	$(GO) test ./internal/resolve -run '^$$' -fuzz FuzzFile -fuzztime $(FUZZTIME)
	$(GO) test ./smt -run '^$$' -fuzz FuzzReply -fuzztime $(FUZZTIME)

bench: build
	@scripts/need z3 cc spin rumur
	$(GO) run ./bench -blprove $(BIN) $(BENCH)

# CORPUS is a folder with the AsmetaL corpus and its scoring script.
corpus: build
	@test -x "$(CORPUS)/score" || { echo "usage: make corpus CORPUS=DIR" >&2; exit 2; }
	@scripts/need z3 python3
	"$(CORPUS)/score" $(BIN) read
	"$(CORPUS)/score" $(BIN) cases

clean:
	rm -rf bin dist out
