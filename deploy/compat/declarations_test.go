package compat

import (
	"fmt"
	"go/constant"
	"go/types"
	"maps"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/txtar"
)

// declarations writes the packages' exported API as Go source, one file to a package.
// apidiff's own record is the compiler's export data, which is binary and which only the next
// two versions of Go promise to read. Source can be reviewed, and always compiles.
func declarations(public []*types.Package) *txtar.Archive {
	archive := &txtar.Archive{}
	for _, p := range public {
		w := &declarationWriter{pkg: p, imports: map[string]string{}, seen: map[*types.TypeName]bool{}}
		archive.Files = append(archive.Files, txtar.File{Name: strings.TrimPrefix(p.Path(), module+"/"), Data: w.file()})
	}
	return archive
}

// declarationWriter writes one package. Unexported and internal types that the API exposes
// are declared in it too, so that apidiff compares their fields and methods wherever they move.
type declarationWriter struct {
	pkg     *types.Package
	lines   []string
	imports map[string]string // path by name
	seen    map[*types.TypeName]bool
}

func (w *declarationWriter) file() []byte {
	for _, name := range w.pkg.Scope().Names() {
		if o := w.pkg.Scope().Lookup(name); o.Exported() {
			w.declare(o)
		}
	}
	source := fmt.Appendf(nil, "package %s\n", w.pkg.Name())
	for _, name := range slices.Sorted(maps.Keys(w.imports)) {
		source = fmt.Appendf(source, "import %s %q\n", name, w.imports[name])
	}
	return append(source, strings.Join(w.lines, "\n")+"\n"...)
}

func (w *declarationWriter) line(words ...string) {
	w.lines = append(w.lines, strings.Join(words, " "))
}

func (w *declarationWriter) declare(o types.Object) {
	switch o := o.(type) {
	case *types.Const:
		value := o.Val().ExactString()
		if o.Val().Kind() == constant.Float {
			// The exact form is a fraction, which Go would divide as integers.
			value = constant.Num(o.Val()).ExactString() + ".0/" + constant.Denom(o.Val()).ExactString()
		}
		if basic, ok := o.Type().(*types.Basic); ok && basic.Info()&types.IsUntyped != 0 {
			w.line("const", o.Name(), "=", value)
		} else {
			w.line("const", o.Name(), w.text(o.Type()), "=", value)
		}
	case *types.Var:
		w.line("var", o.Name(), w.text(o.Type()))
	case *types.Func:
		w.line("func", w.method(o), "{}")
	case *types.TypeName:
		w.declareType(o)
	}
}

func (w *declarationWriter) declareType(o *types.TypeName) {
	if w.seen[o] {
		return
	}
	w.seen[o] = true
	name := w.spell(o.Type())
	named, ok := o.Type().(*types.Named)
	if !ok {
		w.line("type", name, "=", w.text(types.Unalias(o.Type())))
		return
	}
	if s, ok := named.Underlying().(*types.Struct); ok {
		w.line("type", name, w.structure(s))
	} else {
		w.line("type", name, w.text(named.Underlying()))
	}
	methods := slices.SortedFunc(named.Methods(), func(a, b *types.Func) int { return strings.Compare(a.Name(), b.Name()) })
	for _, m := range methods {
		if m.Exported() {
			w.line("func ("+w.text(m.Signature().Recv().Type())+")", w.method(m), "{}")
		}
	}
}

func (w *declarationWriter) method(f *types.Func) string {
	return f.Name() + strings.TrimPrefix(w.text(f.Type()), "func")
}

// structure leaves out unexported fields, but keeps whether they allow ==.
func (w *declarationWriter) structure(s *types.Struct) string {
	var fields []string
	for field := range s.Fields() {
		switch {
		case field.Embedded():
			fields = append(fields, w.text(field.Type()))
		case field.Exported():
			fields = append(fields, field.Name()+" "+w.text(field.Type()))
		}
	}
	if !types.Comparable(s) {
		fields = append(fields, "_ func()")
	}
	return "struct{ " + strings.Join(fields, "; ") + " }"
}

// text spells a type, and declares the types in it that no public package does.
func (w *declarationWriter) text(of types.Type) string {
	w.declareParts(of)
	return w.spell(of)
}

var internalQualifier = regexp.MustCompile(`\b(internal_\w+)\.`)

func (w *declarationWriter) spell(of types.Type) string {
	return internalQualifier.ReplaceAllString(types.TypeString(of, w.qualifier), "${1}_")
}

func (w *declarationWriter) qualifier(p *types.Package) string {
	switch {
	case p == w.pkg:
		return ""
	case isInternal(p.Path()):
		return "internal_" + p.Name()
	}
	name := p.Name()
	for w.imports[name] != "" && w.imports[name] != p.Path() {
		name += "_"
	}
	w.imports[name] = p.Path()
	return name
}

// declaredType is a named type or an alias.
type declaredType interface {
	Obj() *types.TypeName
	TypeArgs() *types.TypeList
}

func (w *declarationWriter) declareParts(of types.Type) {
	var parts []types.Type
	switch of := of.(type) {
	case declaredType:
		if p := of.Obj().Pkg(); p != nil && (p == w.pkg && !of.Obj().Exported() || isInternal(p.Path())) {
			w.declareType(of.Obj())
		}
		parts = slices.Collect(of.TypeArgs().Types())
	case *types.Map:
		parts = []types.Type{of.Key(), of.Elem()}
	case interface{ Elem() types.Type }:
		parts = []types.Type{of.Elem()}
	case *types.Signature:
		for _, v := range slices.AppendSeq(slices.Collect(of.Params().Variables()), of.Results().Variables()) {
			parts = append(parts, v.Type())
		}
		for parameter := range of.TypeParams().TypeParams() {
			parts = append(parts, parameter.Constraint())
		}
	case *types.Struct:
		for field := range of.Fields() {
			parts = append(parts, field.Type())
		}
	case *types.Interface:
		parts = slices.Collect(of.EmbeddedTypes())
		for m := range of.ExplicitMethods() {
			parts = append(parts, m.Type())
		}
	}
	for _, part := range parts {
		w.declareParts(part)
	}
}
