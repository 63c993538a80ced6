package crs

import (
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// node is a WKT keyword with what its brackets hold, such as UNIT["metre",1].
type node struct {
	keyword string
	// name is the first text in quotes.
	name     string
	numbers  []float64
	children []*node
}

var (
	token  = regexp.MustCompile(`"(?:[^"]|"")*"|\w+\s*[\[(]|[\])]|[-+.\w]+`)
	errWKT = errors.New("is not a projection in well-known text (WKT)")
)

func parseWKT(text string) (*node, error) {
	const maxBytes = 64 << 10
	root := new(node)
	open := []*node{root}
	for _, t := range token.FindAllString(text[:min(len(text), maxBytes)], -1) {
		top := open[len(open)-1]
		switch last := t[len(t)-1]; {
		case last == '[' || last == '(':
			child := &node{keyword: strings.ToUpper(strings.TrimSpace(t[:len(t)-1]))}
			top.children, open = append(top.children, child), append(open, child)
		case top == root:
			return nil, errWKT
		case last == ']' || last == ')':
			if open = open[:len(open)-1]; len(open) == 1 {
				return root, nil
			}
		case last == '"' && top.name == "":
			top.name = t[1 : len(t)-1]
		default:
			if x, err := strconv.ParseFloat(strings.Trim(t, `"`), 64); err == nil {
				top.numbers = append(top.numbers, x)
			}
		}
	}
	return nil, errWKT
}

// child is the first child with one of the keywords. Like the other methods, it accepts a nil node.
func (n *node) child(keywords ...string) *node {
	for _, c := range n.all() {
		if slices.Contains(keywords, c.keyword) {
			return c
		}
	}
	return nil
}

// find is child at any depth.
func (n *node) find(keywords ...string) *node {
	for _, c := range n.all() {
		if slices.Contains(keywords, c.keyword) {
			return c
		}
		if found := c.find(keywords...); found != nil {
			return found
		}
	}
	return nil
}

func (n *node) all() []*node {
	if n == nil {
		return nil
	}
	return n.children
}

func (n *node) title() string {
	if n == nil {
		return ""
	}
	return n.name
}

// number is 0 if it is missing.
func (n *node) number(i int) float64 {
	if n == nil || i >= len(n.numbers) {
		return 0
	}
	return n.numbers[i]
}

// unit is the size of a node's own unit, in metres or radians, or 0.
func (n *node) unit() float64 { return n.child("UNIT", "LENGTHUNIT", "ANGLEUNIT").number(0) }
