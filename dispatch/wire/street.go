package wire

import (
	"cmp"
	"fmt"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch"
	"github.com/arcfleet/arcfleet/dispatch/internal/streets"
	"github.com/arcfleet/arcfleet/dispatch/roads"
)

// DecodeCommands is DecodeCommand for a command that may name a whole street. That is one command for each of
// its edges, or for each of its tasks that the command applies to.
func (s *Shift) DecodeCommands(c *contracts.Command) ([]dispatch.Command, error) {
	if c.Street == nil {
		command, err := s.DecodeCommand(c)
		return []dispatch.Command{command}, err
	}
	if err := c.Validate(); err != nil {
		return nil, err
	}
	edges, err := streets.Edges(s.g, c.Street)
	if err != nil {
		return nil, err
	}
	var list []dispatch.Command
	part := *c
	part.Street = nil
	add := func() {
		command, fault := s.DecodeCommand(&part)
		list, err = append(list, command), cmp.Or(err, fault)
	}
	if c.Type == contracts.CloseStreet || c.Type == contracts.ReopenStreet {
		for _, part.Edge = range streets.IDs(s.g, edges) {
			add()
		}
		return list, err
	}
	adds, lacks := c.Type == contracts.AddTask, "has no work left on it"
	if adds {
		lacks = "has no work in the network that this shift does not have already"
	}
	for _, t := range streets.Tasks(s.g, edges) {
		if open := s.scp.Task(t).Unfinished(); adds && !open && s.g.Jobs()[t].Required || !adds && open {
			part.Task = s.g.TaskID(t)
			add()
		}
	}
	if len(list) == 0 {
		return nil, contracts.Invalid("street", fmt.Sprintf("%.80q %s", cmp.Or(s.g.Network().Edges[edges[0]].Name, s.g.EdgeID(edges[0])), lacks))
	}
	return list, err
}

// StreetFinder returns a function that lists the edges of each street of a name, or of its stretch between two
// cross streets, which may both be empty. That function's error is a *contracts.FieldError.
func StreetFinder(g *roads.Graph) func(name, from, to string) ([][]roads.Edge, error) {
	return streets.NewFinder(g).Find
}
