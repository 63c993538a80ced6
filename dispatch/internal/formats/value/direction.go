package value

import "strings"

// Direction is the ways in which a line may be driven.
type Direction int

// The directions. Closed is a line with no fixed direction in which lorries may drive.
const (
	Against Direction = iota - 1
	BothWays
	Along
	Closed
)

// directionWords are those of municipal and national centrelines, as a Key.
var directionWords = func() map[string]Direction {
	all := map[string]Direction{}
	for direction, list := range map[Direction]string{
		Along: "ft fromto forward forwards fwd with along oneway ow 1way positive indirection samedirection increasing " +
			"digitizingdirection digitisingdirection digitizeddirection withdigitizeddirection " +
			"sensdirect direct sensunique einbahn einbahnstrasse einbahnstraße inrichtung heen med único unico sentidoúnico sentidounico sensounico",
		Against: "tf tofrom reverse reversed rev backward backwards bwd against negative opposite inoppositedirection oppositedirection " +
			"decreasing againstdigitizingdirection againstdigitisingdirection againstdigitizeddirection " +
			"sensinverse inverse gegenrichtung terug mot inverso",
		BothWays: "b both bothways bothdirections twoway twoways 2way tw bi bd bidirectional none notoneway alternating undirected " +
			"unknown notapplicable doublesens double beide beiderichtungen inbeidenrichtungen begge doble doblesentido doppiosenso",
		Closed: "nv nonvehicular closed closedinbothdirections neither notraffic prohibited reversible sansobjet gesperrt",
	} {
		for word := range strings.FieldsSeq(list) {
			all[word] = direction
		}
	}
	return all
}()

// OneWay reads a direction of travel. Empty is both ways, and a lone "F" or "T" is false or true.
func OneWay(s string) (Direction, bool) {
	if n, ok := whole(s); ok {
		return Direction(n), n >= -1 && n <= 1
	}
	if yes, ok := Bool(s); ok && yes {
		return Along, true
	} else if ok || strings.TrimSpace(s) == "" {
		return BothWays, true
	}
	key := Key(s)
	if direction, ok := directionWords[key]; ok {
		return direction, true
	}
	// "One way (against digitizing direction)" says it twice, and the second part is the more exact.
	rest, found := strings.CutPrefix(key, "oneway")
	direction, ok := directionWords[rest]
	return direction, found && ok && (direction == Along || direction == Against)
}
