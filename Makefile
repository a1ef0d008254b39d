# Each target installs what it needs, and says so. See docs/development.md.
GO ?= go
BIN := bin/blprove
LINT := github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
RELEASE := 4b90395
FUZZTIME ?= 10m

.PHONY: build prove test race premises test-browser test-install recheck lint apidiff oracles fuzz bench corpus dist clean

build:
	$(GO) build -o $(BIN) ./cmd/blprove

prove: build
	@scripts/need z3
	$(BIN) prove

test:
	@scripts/need z3 cvc5 parallel
	BLPROVE_CACHE=off $(GO) test -p 1 -timeout 40m ./...

race:
	@scripts/need z3 cvc5 cc
	BLPROVE_CACHE=off $(GO) test -p 1 -race -short ./smt ./lemmas ./internal/lazy ./internal/cache ./internal/engine ./internal/portfolio ./internal/certificate

premises:
	@scripts/need z3
	GO="$(GO)" scripts/premises

# SCREENSHOTS=DIR keeps a picture of each page in each colour scheme and width.
test-browser:
	@scripts/need z3 $(if $(CHROMIUM),,chromium)
	SCREENSHOTS="$(if $(SCREENSHOTS),$(abspath $(SCREENSHOTS)))" $(GO) test -count 1 -tags browser -run Browser ./internal/report

test-install:
	@scripts/need z3
	scripts/test-install

# TARGETS="linux/amd64 ..." and VERSION=1.2.3 override the defaults of scripts/dist.
dist:
	scripts/dist

recheck: build
	@scripts/need z3 cvc5
	$(BIN) prove --out out >/dev/null
	$(BIN) recheck out

lint:
	$(GO) run $(LINT) run --build-tags browser ./...

apidiff:
	GO="$(GO)" scripts/apidiff

# At least 20,000 random claims. BLPROVE_SEED=N gives others.
oracles:
	@scripts/need z3
	status=0; for run in LeadsTo=14000 Timelock=3600 Zones=10000 Refinement=2000 Synth=400; do \
		BLPROVE_CASES=$${run#*=} $(GO) test -count 1 -timeout 0 -v -run "Test$${run%=*}" ./internal/oracle || status=1; \
	done; exit $$status

fuzz:
	$(GO) test ./internal/resolve -run '^$$' -fuzz FuzzFile -fuzztime $(FUZZTIME)
	$(GO) test ./smt -run '^$$' -fuzz FuzzReply -fuzztime $(FUZZTIME)
	$(GO) test ./internal/asmeta -run '^$$' -fuzz FuzzModel -fuzztime $(FUZZTIME)

bench: build
	@scripts/need z3 cc spin rumur
	rm -rf bin/release && mkdir bin/release && git archive $(RELEASE) | tar -x -C bin/release
	cd bin/release && $(GO) build -o ../blprove-$(RELEASE) ./cmd/blprove
	rm -rf bin/release
	$(GO) run ./bench -blprove $(BIN) -release bin/blprove-$(RELEASE) $(BENCH)

# CORPUS is a folder with the AsmetaL corpus and its scoring script.
corpus: build
	@test -x "$(CORPUS)/score" || { echo "usage: make corpus CORPUS=DIR" >&2; exit 2; }
	@scripts/need z3 python3
	status=0; for mode in read cases; do "$(CORPUS)/score" $(SCOREFLAGS) $(BIN) $$mode || status=1; done; exit $$status

clean:
	rm -rf bin dist out
