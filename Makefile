# Programs that the tests start.
SERVERS := redis-server prometheus chromium curl jq $(if $(filter Linux,$(shell uname)),systemd-analyze)

GOLANGCI_VERSION := v2.15.0
GOLANGCI_DIR := $(CURDIR)/.tools/golangci-lint-$(GOLANGCI_VERSION)

.PHONY: build compat test lint servers

build:
	CGO_ENABLED=0 go build ./...
	CGO_ENABLED=0 go build -o arcfleet ./cmd/arcfleet

# What each release promised. Go's test cache cannot see the code that this builds, hence -count=1.
compat:
	go -C deploy/compat test -count=1 ./...

# These packages' long tests only compute, which the race detector makes ten times slower. It gets their short tests.
COMPUTING := ./simulator ./dispatch/internal/forecast ./cmd/internal/rounds

test: export ARCFLEET_REQUIRE_SERVERS = 1
test: servers
	CGO_ENABLED=1 go test -race -timeout 30m $$(go list ./... | grep -vxF "$$(go list $(COMPUTING))")
	CGO_ENABLED=1 go test -race -short $(COMPUTING)
	go test $(COMPUTING)
	@# The largest street files are too slow under the race detector.
	go test ./dispatch/roads/importer -run RealStreets
	go -C deploy/validate test ./...

# The race detector needs a C compiler.
servers:
	@sh .ci/install cc $(SERVERS)

lint:
	test -x "$(GOLANGCI_DIR)/golangci-lint" || \
		GOBIN="$(GOLANGCI_DIR)" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_VERSION)
	"$(GOLANGCI_DIR)/golangci-lint" run --allow-parallel-runners ./...
	cd deploy/validate && "$(GOLANGCI_DIR)/golangci-lint" run --allow-parallel-runners ./...
	cd deploy/compat && "$(GOLANGCI_DIR)/golangci-lint" run --allow-parallel-runners ./...
	go vet ./...
	go -C deploy/validate vet ./...
	go -C deploy/compat vet ./...
	@sh .ci/install npm
	cd dispatch/console && npm ci --no-audit --no-fund && npm run check

# Each platform is a compilation of its own, so name fewer to save time: make dist PLATFORMS=linux/amd64
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64
VERSION ?= $(shell git describe --tags --always --dirty)

.PHONY: dist
dist:
	@sh deploy/dist.sh "$(VERSION)" $(PLATFORMS)
