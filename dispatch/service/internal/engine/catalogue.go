package engine

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"sync"
	"weak"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/store"
	"github.com/arcfleet/arcfleet/dispatch/policy"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/roads/legal"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/memory"
)

// Catalogue is the networks and policies that shifts can open with.
type Catalogue struct {
	store    *store.Store
	policies compiler
	loading  chan struct{}
	// changing is held while a stored network is read, changed and stored again.
	changing sync.Mutex
	// mapping guards streetMaps, which are kept as graphs are.
	mapping    sync.Mutex
	streetMaps map[string]weak.Pointer[streetMap]

	mu sync.Mutex
	// graphs are keyed by fingerprint. The pointers are weak, so a graph is freed once no cached shift uses
	// it.
	graphs map[string]weak.Pointer[roads.Graph]
}

// NewCatalogue makes the catalogue of a store.
func NewCatalogue(s *store.Store) *Catalogue {
	return &Catalogue{
		store: s, graphs: map[string]weak.Pointer[roads.Graph]{}, loading: make(chan struct{}, concurrentLoads),
		policies: compiler{inUse: map[compiledKey]weak.Pointer[compiled]{}}, streetMaps: map[string]weak.Pointer[streetMap]{},
	}
}

// PutNetwork stores a network under an id.
func (c *Catalogue) PutNetwork(ctx context.Context, id string, n *contracts.Network) (stored *contracts.StoredNetwork, created bool, err error) {
	g, err := roads.New(n)
	if err != nil {
		return nil, false, err
	}
	ref, created, err := c.store.PutNetwork(ctx, id, n)
	stored = &contracts.StoredNetwork{ID: id, Fingerprint: ref.Fingerprint, Nodes: g.Nodes(), Edges: g.Edges()}
	stored.Tasks, stored.TotalDemand = g.Work()
	stored.Warnings = blockedWarnings(legal.BlockedWork(g))
	stored.Notes = slices.Clone(stored.Warnings)
	return stored, created, err
}

func (c *Catalogue) networkRef(ctx context.Context, id string) (*store.NetworkRef, error) {
	ref, err := c.store.NetworkRef(ctx, id)
	return ref, orMissing(err, "network", id, "is not a stored network")
}

// Networks lists the stored networks.
func (c *Catalogue) Networks(ctx context.Context) (*contracts.NetworkList, error) {
	ids, err := c.store.NetworkIDs(ctx)
	return &contracts.NetworkList{Networks: append([]string{}, ids...)}, err
}

// Policies lists the names that a shift can open with.
func (c *Catalogue) Policies(ctx context.Context) (*contracts.PolicyList, error) {
	names, err := c.store.PolicyNames(ctx)
	return &contracts.PolicyList{Policies: append(policy.Builtins(), names...)}, err
}

// Network is the document that an id points at.
func (c *Catalogue) Network(ctx context.Context, id string) (*contracts.Network, error) {
	ref, err := c.networkRef(ctx, id)
	if err != nil {
		return nil, err
	}
	done, err := c.awaitLoad(ctx)
	if err != nil {
		return nil, err
	}
	defer done()
	n, err := c.store.Network(ctx, ref.Fingerprint)
	if err != nil {
		return nil, err
	}
	n.Name = ref.Name
	return n, nil
}

func (c *Catalogue) graph(ctx context.Context, fingerprint string) (*roads.Graph, error) {
	if g := c.share(fingerprint, nil); g != nil {
		return g, nil
	}
	done, err := c.awaitLoad(ctx)
	if err != nil {
		return nil, err
	}
	defer done()
	if g := c.share(fingerprint, nil); g != nil {
		return g, nil
	}
	n, err := c.store.Network(ctx, fingerprint)
	if err != nil {
		return nil, fmt.Errorf("network %s: %w", fingerprint, err)
	}
	// The graph keeps its document, so the document is freed with it.
	if err := memory.Hold(c.Budget(), n, graphBytes(n), "the network"); err != nil {
		return nil, err
	}
	g, err := roads.New(n)
	if err != nil {
		return nil, err
	}
	return c.share(fingerprint, g), nil
}

// share returns the cached graph with this fingerprint. If there is none, it caches and returns offered,
// which may be nil.
func (c *Catalogue) share(fingerprint string, offered *roads.Graph) *roads.Graph {
	c.mu.Lock()
	defer c.mu.Unlock()
	if g := c.graphs[fingerprint].Value(); g != nil {
		return g
	}
	if offered != nil {
		maps.DeleteFunc(c.graphs, func(_ string, g weak.Pointer[roads.Graph]) bool { return g.Value() == nil })
		c.graphs[fingerprint] = weak.Make(offered)
	}
	return offered
}

// PutPolicy publishes a checked policy.
func (c *Catalogue) PutPolicy(ctx context.Context, name string, doc *contracts.Policy) (v *contracts.PolicyVersion, created bool, err error) {
	if _, taken := policy.Builtin(name); taken {
		return nil, false, conflict("policy", name, "is built in: publish under another name")
	}
	return c.store.PutPolicy(ctx, name, doc)
}

const noPolicy = "is neither a built-in nor a published policy"

// Policy looks up "name", which is the latest version, or "name@version".
func (c *Catalogue) Policy(ctx context.Context, ref string) (*contracts.PolicyVersion, error) {
	name, number, numbered := strings.Cut(ref, "@")
	if err := contracts.CheckID("policy", name); err != nil {
		return nil, err
	}
	version, err := strconv.ParseUint(number, 10, 31)
	if doc, ok := policy.Builtin(name); ok && (!numbered || number == "0") {
		return &contracts.PolicyVersion{Name: name, Document: *doc}, nil
	}
	if !numbered {
		v, err := c.store.Policy(ctx, name, 0)
		return v, orMissing(err, "policy", ref, noPolicy)
	}
	if err != nil || version == 0 {
		return nil, contracts.Invalid("policy", fmt.Sprintf("%.80q is not a version: they count from 1", number))
	}
	v, err := c.store.Policy(ctx, name, int(version))
	return v, orMissing(err, "policy", ref, "is not a published version")
}

// PolicyVersions lists a policy's versions, oldest first.
func (c *Catalogue) PolicyVersions(ctx context.Context, name string) ([]*contracts.PolicyVersion, error) {
	if doc, ok := policy.Builtin(name); ok {
		return []*contracts.PolicyVersion{{Name: name, Document: *doc}}, nil
	}
	list, err := c.store.PolicyVersions(ctx, name)
	return list, orMissing(err, "policy", name, noPolicy)
}
