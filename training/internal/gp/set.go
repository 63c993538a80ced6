package gp

import (
	"encoding/binary"
	"math"

	"github.com/arcfleet/arcfleet/dispatch/rule"
)

// Set numbers distinct rules from 0. The zero Set is empty.
type Set struct {
	numbers map[string]int
	key     []byte
}

// Add returns the rule's number, and whether it is new. It runs on one core while the others wait, so
// it must be fast. The key is a byte per node, as printing the rule would be many times slower.
func (s *Set) Add(r rule.Rule) (number int, added bool) {
	key := s.key[:0]
	for _, node := range r {
		key = append(key, byte(node.Op)|byte(node.Terminal)<<3)
		if node.Op == rule.Const {
			key = binary.LittleEndian.AppendUint64(key, math.Float64bits(node.Value))
		}
	}
	s.key = key
	if number, ok := s.numbers[string(key)]; ok {
		return number, false
	}
	if s.numbers == nil {
		s.numbers = map[string]int{}
	}
	number = len(s.numbers)
	s.numbers[string(key)] = number
	return number, true
}
