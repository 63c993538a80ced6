package compat

import (
	"cmp"
	"fmt"
	"maps"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
)

// schema is the part of a JSON Schema that clients depend on.
type schema struct {
	Ref                         string `json:"$ref"`
	Type                        string
	Enum, Required              []string
	Properties                  map[string]*schema
	Items, AdditionalProperties *schema
	Defs                        map[string]*schema `json:"$defs"`
}

func (s *schema) String() string {
	switch {
	case s == nil:
		return "bytes"
	case s.Ref != "":
		return path.Base(s.Ref)
	case s.Items != nil:
		return "[]" + s.Items.String()
	case s.AdditionalProperties != nil:
		return "map of " + s.AdditionalProperties.String()
	}
	return s.Type
}

// element is the schema of the values in an array or a map, and otherwise s itself.
func (s *schema) element() *schema {
	if inner := cmp.Or(s.Items, s.AdditionalProperties); inner != nil {
		return inner.element()
	}
	return s
}

type body struct {
	Content map[string]struct{ Schema *schema }
}

type operation struct {
	OperationID string
	RequestBody body
	Responses   map[string]body
	Parameters  []struct {
		Name, In string
		Required bool
		Schema   *schema
	}
}

// apiDocument is an OpenAPI or an AsyncAPI document.
type apiDocument struct {
	Paths    map[string]map[string]operation
	Channels map[string]struct {
		Address  string
		Messages map[string]struct{ Payload *schema }
	}
	Components struct{ Schemas map[string]*schema }
}

// addSpecs reads the API documents, which the tests of contracts/spec hold to the Go types,
// the router and a running dispatcher's traffic.
func (f facts) addSpecs(t *testing.T, dir string) {
	for _, name := range []string{"openapi.json", "asyncapi.json"} {
		doc := decode[apiDocument](t, readFile(t, dir, name))
		f.addSchemas(doc.Components.Schemas)
		for route, methods := range doc.Paths {
			for method, o := range methods {
				f.addRoute("route "+strings.ToUpper(method)+" "+route, o, doc.Components.Schemas)
			}
		}
		for _, channel := range doc.Channels {
			for _, message := range channel.Messages {
				f.add("subject", channel.Address, "carries", message.Payload.String())
			}
		}
	}
	files, err := filepath.Glob(filepath.Join(dir, "schemas", "*.json"))
	check(t, err)
	for _, file := range files {
		s := decode[*schema](t, readFile(t, file))
		f.add("schema", filepath.Base(file), s.String())
		f.addSchemas(s.Defs)
	}
}

func (f facts) addRoute(route string, o operation, schemas map[string]*schema) {
	var required []string
	for _, p := range o.Parameters {
		f.add(route, p.In, p.Name, p.Schema.String())
		if p.Required {
			required = append(required, p.Name)
		}
	}
	f.add(route, "is", o.OperationID, "and requires", fmt.Sprint(required))
	for media, content := range o.RequestBody.Content {
		f.add(route, "takes", media, content.Schema.String())
		if content.Schema != nil {
			f.addInput(content.Schema, schemas, map[string]bool{})
		}
	}
	for status, response := range o.Responses {
		for media, content := range response.Content {
			f.add(route, "answers", status, media, content.Schema.String())
		}
	}
}

// addInput notes in one line all that a request must give, because a new required field,
// unlike other additions, breaks old clients.
func (f facts) addInput(s *schema, schemas map[string]*schema, seen map[string]bool) {
	name := s.element().String()
	if object := schemas[name]; object != nil && !seen[name] {
		seen[name] = true
		f.add("input", name, "requires", fmt.Sprint(slices.Sorted(slices.Values(object.Required))))
		for field := range maps.Values(object.Properties) {
			f.addInput(field, schemas, seen)
		}
	}
}

func (f facts) addSchemas(schemas map[string]*schema) {
	for name, object := range schemas {
		for key, field := range object.Properties {
			f.add("field", name+"."+key, field.String())
			if slices.Contains(object.Required, key) {
				f.add("field", name+"."+key, "is always present")
			}
			for _, value := range field.element().Enum {
				f.add("enum", name+"."+key, value)
			}
		}
	}
}

var natsName = regexp.MustCompile(`= "(arcfleet\.v\d+\.[\w.]+|ARCFLEET_[A-Z_]+)"`)

// addNATSNames notes the constants that name subjects, streams and buckets. Those between
// dispatchers and between study workers are in no API document, but operators' NATS
// permissions name them.
func (f facts) addNATSNames(t *testing.T, root string) {
	for _, p := range load(t, root, packages.NeedFiles, "./contracts/...", "./dispatch/...", "./training/...") {
		for _, file := range p.GoFiles {
			for _, m := range natsName.FindAllSubmatch(readFile(t, file), -1) {
				f.add("nats", string(m[1]))
			}
		}
	}
}
