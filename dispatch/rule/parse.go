package rule

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/arcfleet/arcfleet/dispatch"
)

// Parse reads a rule in infix form, "max(CFH, 2) - CTD", or Lisp form,
// "(- (max CFH 2) CTD)". Names may be in any case. An error gives the position, in
// characters from 1, and the cause.
func Parse(text string) (Rule, error) {
	if len(text) > MaxBytes {
		return nil, fmt.Errorf("the rule is longer than the limit of %d bytes", MaxBytes)
	}
	lisp := parser{text: text}
	if lispOpening.MatchString(text) {
		if r := lisp.whole(lisp.lisp); lisp.cause == "" {
			return r, nil
		}
	}
	// Infix text such as "(max (a, b))" and "(- a) * b" starts like Lisp. If neither form parses, the
	// error comes from the one that got further, as that is probably the one intended.
	p := parser{text: text}
	r := p.whole(p.sum)
	if p.cause == "" {
		return r, nil
	}
	if lisp.cause != "" && lisp.faultAt >= p.faultAt {
		p = lisp
	}
	return nil, fmt.Errorf("position %d: %s", 1+utf8.RuneCountInString(text[:p.faultAt]), p.cause)
}

var (
	lispOpening  = regexp.MustCompile(`(?i)^[\s\pZ]*\([\s\pZ]*([-+*/]|max|min)[\s\pZ(]`)
	tokenPattern = regexp.MustCompile(`^(?s:(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|[\pL_][\pL\d_]*|.)`)
)

// parser records its first error and then behaves as if the text had ended, so its methods need not
// return errors. After an error they return nil.
type parser struct {
	text string
	// token starts at the byte offset at, and is empty at the end.
	token   string
	at      int
	nesting int
	cause   string
	faultAt int
}

func (p *parser) advance() {
	rest := strings.TrimLeftFunc(p.text[p.at+len(p.token):], unicode.IsSpace)
	p.at, p.token = len(p.text)-len(rest), tokenPattern.FindString(rest)
}

func (p *parser) fail(cause string) Rule {
	if p.cause == "" {
		p.cause, p.faultAt = cause, p.at
		p.at, p.token = len(p.text), ""
	}
	return nil
}

func (p *parser) unexpected(want string) Rule {
	if p.token == "" {
		return p.fail("expected " + want + ", but the rule ends")
	}
	return p.fail(fmt.Sprintf("expected %s, not %.40q", want, p.token))
}

func (p *parser) accept(token string) bool {
	if p.token != token {
		return false
	}
	p.advance()
	return true
}

func (p *parser) expect(token string) {
	if !p.accept(token) {
		p.unexpected(strconv.Quote(token))
	}
}

func (p *parser) whole(expression func() Rule) Rule {
	p.advance()
	r := expression()
	if p.token != "" {
		return p.unexpected("an operator or the end of the rule")
	}
	return r
}

func (p *parser) function() (Op, bool) {
	i := slices.Index(functionNames[:], strings.ToLower(p.token))
	return Op(i), i >= 0
}

func (p *parser) tooDeep() Rule {
	return p.fail(fmt.Sprintf("the rule is deeper than the limit of %d levels", MaxDepth))
}

func (p *parser) join(op Op, left, right Rule) Rule {
	if p.cause != "" {
		return nil
	}
	r := slices.Concat(Rule{{Op: op}}, left, right)
	if len(r) > MaxNodes {
		return p.fail(fmt.Sprintf("the rule has more than the limit of %d nodes", MaxNodes))
	}
	if r.Depth() > MaxDepth {
		return p.tooDeep()
	}
	return r
}

// nested limits the depth of recursion. Brackets add a level even when they add no node, so the limit
// on a rule's depth would not be enough.
func (p *parser) nested(expression func() Rule) Rule {
	if p.nesting == MaxDepth {
		return p.tooDeep()
	}
	p.nesting++
	defer func() { p.nesting-- }()
	return expression()
}

func (p *parser) negate(r Rule) Rule {
	if len(r) == 1 && r[0].Op == Const {
		return Rule{{Op: Const, Value: -r[0].Value}}
	}
	return p.join(Sub, Rule{{Op: Const}}, r)
}

func (p *parser) sum() Rule { return p.chain(1) }

// chain reads operands joined by operators of at least the given precedence.
func (p *parser) chain(precedence int) Rule {
	r := p.factor()
	for op, ok := p.function(); ok && op.precedence() >= precedence; op, ok = p.function() {
		p.advance()
		r = p.join(op, r, p.chain(op.precedence()+1))
	}
	return r
}

func (p *parser) factor() Rule {
	if p.accept("-") {
		return p.negate(p.nested(p.factor))
	}
	if p.accept("(") {
		r := p.nested(p.sum)
		p.expect(")")
		return r
	}
	op, ok := p.function()
	if !ok || op.precedence() > 0 {
		return p.leaf()
	}
	p.advance()
	p.expect("(")
	r := p.nested(p.sum)
	p.expect(",")
	for more := true; more; more = p.accept(",") {
		r = p.join(op, r, p.nested(p.sum))
	}
	p.expect(")")
	return r
}

func (p *parser) lisp() Rule {
	// A minus sign has no space before its operand. That distinguishes the Lisp "(- 1 -2)" from the
	// infix "(- 1 - 2)".
	if next, _ := utf8.DecodeRuneInString(p.text[p.at+len(p.token):]); !unicode.IsSpace(next) && p.accept("-") {
		return p.negate(p.leaf())
	}
	if !p.accept("(") {
		return p.leaf()
	}
	op, ok := p.function()
	if !ok {
		return p.unexpected("one of " + strings.Join(functionNames[:], " "))
	}
	p.advance()
	r := p.nested(p.lisp)
	if op == Sub && p.accept(")") {
		return p.negate(r)
	}
	for more := true; more; more = p.token != ")" && p.token != "" {
		r = p.join(op, r, p.nested(p.lisp))
	}
	p.expect(")")
	return r
}

func (p *parser) leaf() Rule {
	var known []string
	for t := range dispatch.Terminals {
		if strings.EqualFold(p.token, t.String()) {
			p.advance()
			return Rule{{Op: Read, Terminal: t}}
		}
		known = append(known, t.String())
	}
	first, _ := utf8.DecodeRuneInString(p.token)
	if unicode.IsLetter(first) {
		slices.Sort(known)
		return p.fail(fmt.Sprintf("unknown terminal %.40q: the terminals are %s", p.token, strings.Join(known, ", ")))
	}
	value, err := strconv.ParseFloat(p.token, 64)
	if !finite(value) {
		return p.fail(fmt.Sprintf("the number %.40s is too large", p.token))
	}
	if err != nil {
		return p.unexpected(`a terminal, a number or "("`)
	}
	p.advance()
	return Rule{{Op: Const, Value: value}}
}
