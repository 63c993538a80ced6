// Package carplib reads the text forms of CARP benchmark files: "KEY : value" lines and
// lists of streets. The University of Valencia's Spanish form, its English translations,
// the Danish form and Willemse's differ in their words; SUSTech's has bare rows of numbers.
package carplib

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/draft"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/text"
)

var (
	signature = regexp.MustCompile(`(?im)^[\pZ\t]*(NOMBRE|NAME|VERTICES|NODES|CAPACIDAD|CAPACITY|(LISTA_)?ARISTAS_REQ|REQ_EDGES|EDGES_REQ|REQUIRED[ _]EDGES)[\pZ\t]*:`)
	edgeRow   = regexp.MustCompile(`^\( ?(-?\d+) ?, ?(-?\d+) ?\) ?(.*)$`)
	bareRow   = regexp.MustCompile(`^(-?\d+) (-?\d+) (\S+) (\S+)$`)
)

// Recognise reports whether content has a benchmark's header. One key alone may be a table's title.
func Recognise(content []byte) bool {
	return len(signature.FindAll(content[:min(len(content), 4096)], 2)) == 2
}

// entry is a "KEY : value" line, with the key as the file spells it.
type entry struct {
	key, value string
	line       int
}

// file is what has been read so far.
type file struct {
	draft.Draft
	entries map[key]entry
	// list is the list that rows now belong to.
	list           key
	spanish, ended bool
	nodes          map[int]bool
	edges          []contracts.Edge
}

// Parse reads a file.
func Parse(content []byte, _ draft.Options) (*draft.Draft, error) {
	f := file{entries: map[key]entry{}, nodes: map[int]bool{}}
	number := 0
	for line := range strings.Lines(string(content)) {
		number++
		if err := f.readLine(strings.Join(strings.Fields(line), " "), number); err != nil {
			return nil, text.Errorf(number, "%w", err)
		}
	}
	if err := f.build(); err != nil {
		return nil, err
	}
	return &f.Draft, nil
}

func (f *file) readLine(line string, number int) error {
	switch {
	case strings.Trim(line, "-") == "" || line[0] == '#':
	case f.ended:
		return fmt.Errorf("%.80q comes after END", line)
	case line[0] == '(':
		return f.readRow(line)
	case strings.EqualFold(line, "END"):
		f.ended = true
	case strings.EqualFold(line, "NODES COST DEMAND"):
		f.list = bareList
	case f.list == bareList && !strings.Contains(line, ":"):
		return f.readBareRow(line)
	default:
		return f.readEntry(line, number)
	}
	return nil
}

func (f *file) readEntry(line string, number int) error {
	word, value, found := strings.Cut(line, ":")
	word, value = strings.ToUpper(strings.TrimSpace(word)), strings.TrimSpace(value)
	k, known := keys[underscored.Replace(word)]
	_, isList := lists[k]
	f.spanish = f.spanish || strings.HasPrefix(word, "ARISTAS") || word == "NOMBRE"
	switch first, repeated := f.entries[k]; {
	case !found && !isList:
		return fmt.Errorf(`%.80q is neither "KEY : value" nor an edge such as "(1, 2) cost 3"`, line)
	case !known && f.spanish:
		return fmt.Errorf("%.80q is not a CARPLIB key", word)
	case !known: // the translations have no one list of keys
		f.Skipped = append(f.Skipped, fmt.Sprintf("line %d, as %.80q is not a known key", number, word))
		return nil
	case k == derived:
		return nil
	case repeated:
		return fmt.Errorf("%s was already given on line %d", word, first.line)
	case isList && value != "":
		return fmt.Errorf("the edges of %s must start on the next line", word)
	case isList:
		f.list = k
	}
	f.entries[k] = entry{word, value, number}
	return nil
}

func (f *file) readRow(line string) error {
	kind, listed := lists[f.list]
	if !listed {
		return errors.New("an edge comes before the heading of its list, such as " + f.spell(requiredList))
	}
	malformed := func() error {
		return fmt.Errorf(`%.80q is not an edge such as "(1, 2) cost 3 %s 4"`, line, f.spell(demandLabel))
	}
	m := edgeRow.FindStringSubmatch(line)
	if m == nil {
		return malformed()
	}
	words, amounts := strings.Fields(m[3]), map[key]*float64{}
	for ; len(words) >= 2; words = words[2:] {
		label, known := labels[strings.ToLower(words[0])]
		if !known || amounts[label] != nil {
			return malformed()
		}
		x, err := amount(words[0], words[1])
		if err != nil {
			return err
		}
		amounts[label] = &x
	}
	if len(words) > 0 || amounts[costLabel] == nil {
		return malformed()
	}
	edge := contracts.Edge{Required: kind.required, OneWay: kind.oneWay, Cost: *amounts[costLabel]}
	if demand := amounts[demandLabel]; demand != nil {
		edge.Demand = *demand
	} else if kind.required {
		return errors.New("a required edge has no " + f.spell(demandLabel))
	}
	if edge.Demand > 0 && !kind.required {
		return fmt.Errorf("an edge of %s has a %s", f.entries[f.list].key, f.spell(demandLabel))
	}
	if serve := amounts[serveLabel]; kind.required && serve != nil && *serve != edge.Cost {
		edge.ServeCost = serve
	}
	return f.add(edge, m[1], m[2])
}

func (f *file) readBareRow(line string) (err error) {
	m := bareRow.FindStringSubmatch(line)
	if m == nil {
		return fmt.Errorf("%.80q is not a row of two nodes, a cost and a demand", line)
	}
	var edge contracts.Edge
	if edge.Cost, err = amount("cost", m[3]); err != nil {
		return err
	}
	if edge.Demand, err = amount("demand", m[4]); err != nil {
		return err
	}
	edge.Required = edge.Demand > 0
	return f.add(edge, m[1], m[2])
}

func (f *file) add(edge contracts.Edge, from, to string) (err error) {
	edge.ID = strconv.Itoa(len(f.edges) + 1)
	if edge.From, err = f.node(from); err != nil {
		return err
	}
	if edge.To, err = f.node(to); err != nil {
		return err
	}
	f.edges = append(f.edges, edge)
	return nil
}

// node records a node's number and returns its id.
func (f *file) node(digits string) (string, error) {
	n, err := strconv.Atoi(digits)
	if err != nil {
		return "", fmt.Errorf("node number %.80s is too large", digits)
	}
	f.nodes[n] = true
	return strconv.Itoa(n), nil
}

func amount(name, value string) (float64, error) {
	x, err := strconv.ParseFloat(value, 64)
	if err != nil || !(x >= 0 && x <= contracts.MaxAmount) {
		return 0, fmt.Errorf("%s %.80q is not a number from 0 to %v, written as in 1234.5", name, value, contracts.MaxAmount)
	}
	return x, nil
}
