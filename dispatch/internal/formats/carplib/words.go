package carplib

import "strings"

// key is the meaning of a word, in one of its English spellings.
type key string

const (
	name          key = "NAME"
	nodeCount     key = "NODES"
	requiredCount key = "REQ_EDGES"
	optionalCount key = "NOREQ_EDGES"
	requiredArcs  key = "REQ_ARCS"
	optionalArcs  key = "NOREQ_ARCS"
	vehicles      key = "VEHICLES"
	capacity      key = "CAPACITY"
	dumpingCost   key = "DUMPING_COST"
	dumpingSites  key = "DUMPING_SITES"
	maxTrip       key = "MAX_TRIP"
	depot         key = "DEPOT"

	requiredList    key = "LIST_REQ_EDGES"
	optionalList    key = "LIST_NOREQ_EDGES"
	requiredArcList key = "LIST_REQ_ARCS"
	optionalArcList key = "LIST_NOREQ_ARCS"
	bareList        key = "NODES COST DEMAND"

	costLabel   key = "cost"
	serveLabel  key = "serv_cost"
	demandLabel key = "demand"

	// derived lines follow from the rest, and published files often have them wrong.
	derived key = "COMMENT"
)

var underscored = strings.NewReplacer(" ", "_", "-", "_")

// spellings has each key's other spellings, the Spanish first.
var spellings = map[key]string{
	name:          "NOMBRE",
	nodeCount:     "VERTICES",
	requiredCount: "ARISTAS_REQ EDGES_REQ REQUIRED_EDGES",
	optionalCount: "ARISTAS_NOREQ EDGES_NOREQ NON_REQUIRED_EDGES NONREQ_EDGES NON_REQ_EDGES",
	requiredArcs:  "ARCOS_REQ ARCS_REQ REQUIRED_ARCS",
	optionalArcs:  "ARCOS_NOREQ ARCS_NOREQ NON_REQUIRED_ARCS",
	vehicles:      "VEHICULOS",
	capacity:      "CAPACIDAD",
	depot:         "DEPOSITO",
	dumpingCost:   "", dumpingSites: "", maxTrip: "",

	requiredList:    "LISTA_ARISTAS_REQ EDGE_REQ_LIST EDGES_REQ_LIST LIST_EDGES_REQ LIST_REQUIRED_EDGES",
	optionalList:    "LISTA_ARISTAS_NOREQ EDGE_NOREQ_LIST EDGES_NOREQ_LIST LIST_EDGES_NOREQ LIST_NON_REQUIRED_EDGES",
	requiredArcList: "LISTA_ARCOS_REQ ARC_REQ_LIST LIST_ARCS_REQ",
	optionalArcList: "LISTA_ARCOS_NOREQ ARC_NOREQ_LIST LIST_ARCS_NOREQ",

	derived: "COMENTARIO UPPER_BOUND LOWER_BOUND TIPO_COSTES TIPO_COSTES_ARISTAS COSTE_TOTAL_REQ TOTAL_COST_REQ TOTAL_COST_OF_REQUIRED_EDGES",
}

var keys = func() map[string]key {
	all := map[string]key{}
	for k, words := range spellings {
		for _, word := range append(strings.Fields(words), string(k)) {
			all[word] = k
		}
	}
	return all
}()

var labels = map[string]key{
	"coste": costLabel, "cost": costLabel, "trav_cost": costLabel, "trave_cost": costLabel, "travel_cost": costLabel,
	"serv_cost": serveLabel, "serve_cost": serveLabel, "service_cost": serveLabel,
	"demanda": demandLabel, "demand": demandLabel,
}

// kind is what the streets of one list have in common.
type kind struct{ required, oneWay bool }

var lists = map[key]kind{
	requiredList: {true, false}, optionalList: {false, false},
	requiredArcList: {true, true}, optionalArcList: {false, true},
}

// spell gives a key in the file's language.
func (f *file) spell(k key) string {
	switch {
	case !f.spanish:
		return string(k)
	case k == demandLabel:
		return "demanda"
	}
	word, _, _ := strings.Cut(spellings[k], " ")
	return word
}
