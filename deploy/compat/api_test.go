package compat

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/go/packages"
	"golang.org/x/tools/txtar"
)

const module = "github.com/arcfleet/arcfleet"

func isOurs(path string) bool { return strings.HasPrefix(path, module+"/") }

func isInternal(path string) bool { return isOurs(path) && strings.Contains(path+"/", "/internal/") }

func load(t *testing.T, root string, mode packages.LoadMode, patterns ...string) []*packages.Package {
	t.Helper()
	if len(patterns) == 0 {
		return nil
	}
	loaded, err := packages.Load(&packages.Config{Dir: root, Mode: packages.NeedName | mode}, patterns...)
	check(t, err)
	if packages.PrintErrors(loaded) > 0 {
		t.Fatal("cannot load", patterns)
	}
	return loaded
}

// loadPublicPackages returns the packages that another module can import, in order of path.
func loadPublicPackages(t *testing.T, root string) []*types.Package {
	var public []*types.Package
	for _, p := range load(t, root, packages.NeedTypes, "./...") {
		if p.Name != "main" && !isInternal(p.PkgPath) {
			public = append(public, p.Types)
		}
	}
	slices.SortFunc(public, func(a, b *types.Package) int { return strings.Compare(a.Path(), b.Path()) })
	return public
}

// brokenAPI returns apidiff's incompatible changes between two sets of declarations.
func brokenAPI(t *testing.T, root string, recorded, current *txtar.Archive) []string {
	fset, outside := token.NewFileSet(), map[string]bool{}
	before, after := parseDeclarations(t, fset, recorded, outside), parseDeclarations(t, fset, current, outside)
	// Both sides use today's standard library and dependencies, so that an upgrade is no change.
	dependencies := map[string]*types.Package{}
	for _, p := range load(t, root, packages.NeedTypes, slices.Collect(maps.Keys(outside))...) {
		dependencies[p.PkgPath] = p.Types
	}
	compile := func(files map[string]*ast.File) *apidiff.Module {
		m, c := &apidiff.Module{Path: module}, compiler{fset, files, maps.Clone(dependencies)}
		for path := range files {
			p, err := c.Import(path)
			check(t, err)
			m.Packages = append(m.Packages, p)
		}
		return m
	}
	var broken []string
	for _, change := range apidiff.ModuleChanges(compile(before), compile(after)).Changes {
		if !change.Compatible {
			broken = append(broken, change.Message)
		}
	}
	return broken
}

// parseDeclarations returns each package's file by import path, and notes its imports from other modules.
func parseDeclarations(t *testing.T, fset *token.FileSet, api *txtar.Archive, outside map[string]bool) map[string]*ast.File {
	files := map[string]*ast.File{}
	for _, f := range api.Files {
		file, err := parser.ParseFile(fset, f.Name, f.Data, parser.SkipObjectResolution)
		check(t, err)
		files[module+"/"+f.Name] = file
		for _, spec := range file.Imports {
			if path := strings.Trim(spec.Path.Value, `"`); !isOurs(path) {
				outside[path] = true
			}
		}
	}
	return files
}

// compiler type-checks files of declarations as they import each other.
type compiler struct {
	fset     *token.FileSet
	files    map[string]*ast.File
	compiled map[string]*types.Package
}

func (c compiler) Import(path string) (*types.Package, error) {
	if p := c.compiled[path]; p != nil {
		return p, nil
	}
	if c.files[path] == nil {
		return nil, fmt.Errorf("no declarations of %s", path)
	}
	p, err := (&types.Config{Importer: c, IgnoreFuncBodies: true}).Check(path, c.fset, []*ast.File{c.files[path]}, nil)
	c.compiled[path] = p
	return p, err
}

// addTags notes the JSON names of exported structs' fields, which apidiff ignores.
func (f facts) addTags(public []*types.Package) {
	for _, p := range public {
		for _, name := range p.Scope().Names() {
			if o, ok := p.Scope().Lookup(name).(*types.TypeName); ok && o.Exported() {
				f.addStructTags(strings.TrimPrefix(p.Path(), module+"/")+"."+name, o.Type())
			}
		}
	}
}

func (f facts) addStructTags(name string, of types.Type) {
	s, ok := of.Underlying().(*types.Struct)
	for i := 0; ok && i < s.NumFields(); i++ {
		if tag, has := reflect.StructTag(s.Tag(i)).Lookup("json"); has && s.Field(i).Exported() {
			f.add("tag", name+"."+s.Field(i).Name(), tag)
		}
	}
}
