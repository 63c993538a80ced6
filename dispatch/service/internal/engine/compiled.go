package engine

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"maps"
	"sync"
	"weak"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/policy"
	"github.com/arcfleet/arcfleet/dispatch/roads"
	"github.com/arcfleet/arcfleet/dispatch/service/internal/memory"
)

// compiled is a policy prepared for a network. For a planner, it holds the distances and the first plan.
type compiled struct {
	newPolicy func() dispatch.Policy
	// classes are those whose distances the budget counts for a planner. The compiler's mutex guards it.
	classes map[sizeClass]bool
}

// compiledKey identifies a policy by its document and not its version, because a built-in policy can change
// between releases and keep its version.
type compiledKey struct {
	graph    weak.Pointer[roads.Graph]
	document [sha256.Size]byte
}

// compiler shares each compiled policy for as long as some cached shift uses it.
type compiler struct {
	mu    sync.Mutex
	inUse map[compiledKey]weak.Pointer[compiled]
	// classes holds the graphs of places that the budget counts.
	classes map[graphClass]bool
	budget  *memory.Budget
}

func keyOf(v *contracts.PolicyVersion, g *roads.Graph) (compiledKey, error) {
	document, err := json.Marshal(v.Document)
	return compiledKey{weak.Make(g), sha256.Sum256(document)}, err
}

func (c *compiler) compile(v *contracts.PolicyVersion, g *roads.Graph) (*compiled, error) {
	key, err := keyOf(v, g)
	if err != nil {
		return nil, err
	}
	// Compiling defers the costly work until first use, so it is cheap to compile before looking in the
	// cache.
	newPolicy, err := policy.Compile(&v.Document, g)
	if err != nil {
		return nil, contracts.Invalid("policy", fmt.Sprintf("%q cannot be used: %v", v.Name, err))
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if shared := c.inUse[key].Value(); shared != nil {
		return shared, nil
	}
	maps.DeleteFunc(c.inUse, func(_ compiledKey, p weak.Pointer[compiled]) bool { return p.Value() == nil })
	made := &compiled{newPolicy: newPolicy, classes: map[sizeClass]bool{}}
	if v.Document.Lookahead != nil {
		if err := c.holdPlanner(made, g); err != nil {
			return nil, err
		}
	}
	c.inUse[key] = weak.Make(made)
	return made, nil
}
