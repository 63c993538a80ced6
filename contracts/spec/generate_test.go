package spec_test

import (
	"bytes"
	"encoding/json"
	"flag"
	"io/fs"
	"maps"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/invopop/jsonschema"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/contracts/spec"
)

var update = flag.Bool("update", false, "write the schemas and API documents afresh")

// object is a piece of an OpenAPI or AsyncAPI document.
type object = map[string]any

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestFilesAreFresh(t *testing.T) {
	s := readSource(t)
	files := map[string][]byte{"openapi.json": encodeAPI(t, openAPI(s)), "asyncapi.json": encodeAPI(t, asyncAPI(s))}
	for _, document := range documents() {
		schema := s.schema(document)
		schema.Title = document.Name()
		files[schemaFile(document.Name())] = encode(t, schema)
	}
	for name, want := range files {
		if *update {
			must(t, os.WriteFile(name, want, 0o644))
		} else if got, _ := spec.Files.ReadFile(name); !bytes.Equal(got, want) {
			t.Errorf("%s is stale: run go test ./contracts/spec -update", name)
		}
	}
	embedded, err := fs.Glob(spec.Files, "schemas/*")
	must(t, err)
	for _, name := range embedded {
		if files[name] == nil {
			t.Errorf("%s describes no document: remove it", name)
		}
	}
}

func documents() []reflect.Type {
	all := slices.Clone(otherDocuments)
	for _, r := range routes {
		all = append(all, r.request, r.answer)
	}
	for _, c := range channels {
		all = append(all, c.payload)
	}
	return slices.DeleteFunc(all, func(t reflect.Type) bool { return t == nil || t.Kind() != reflect.Struct })
}

var (
	wordStart = regexp.MustCompile(`([a-z])([A-Z])`)
	parameter = regexp.MustCompile(`\{(\w+)\}`)
)

func schemaFile(name string) string {
	return "schemas/" + strings.ToLower(wordStart.ReplaceAllString(name, "$1-$2")) + ".json"
}

func encode[T any](t *testing.T, document T) []byte {
	t.Helper()
	data, err := json.MarshalIndent(document, "", "  ")
	must(t, err)
	return append(data, '\n')
}

func encodeAPI(t *testing.T, document object) []byte {
	t.Helper()
	return bytes.ReplaceAll(encode(t, document), []byte("#/$defs/"), []byte("#/components/schemas/"))
}

// components gathers the schemas that one API document refers to.
type components struct {
	source  *source
	schemas jsonschema.Definitions
}

func (c components) refer(t reflect.Type) *jsonschema.Schema {
	schema := c.source.schema(t)
	maps.Copy(c.schemas, schema.Definitions)
	schema.Version, schema.Definitions = "", nil
	return schema
}

func info(description string) object {
	return object{"title": "arcfleet", "version": "1", "description": description, "license": object{"name": "Apache-2.0"}}
}

func openAPI(s *source) object {
	c := components{s, jsonschema.Definitions{}}
	paths := map[string]object{}
	for _, r := range routes {
		if paths[r.path] == nil {
			paths[r.path] = object{}
		}
		paths[r.path][r.method] = c.operation(r)
	}
	return object{
		"openapi": "3.1.0", "paths": paths,
		"info":     info("The dispatcher's HTTP API. Repeating a PUT with the same body changes nothing."),
		"servers":  []object{{"url": "http://127.0.0.1:8080"}},
		"security": []object{{"token": []string{}}, {}},
		"components": object{"schemas": c.schemas, "securitySchemes": object{"token": object{
			"type": "http", "scheme": "bearer", "bearerFormat": "JWT", "description": "From arcfleet token. A dispatcher with keys requires it, except on the probes.",
		}}},
	}
}

func (c components) operation(r route) object {
	content := func(media string, t reflect.Type) object { return object{media: object{"schema": c.refer(t)}} }
	answer := content("text/plain", of[string]())
	if r.answer != nil {
		answer = content("application/json", r.answer)
	} else if r.file {
		answer = content("application/octet-stream", of[string]())
	}
	responses := object{
		"200":     object{"description": "Done", "content": answer},
		"default": object{"description": "Refused or failed", "content": content("application/problem+json", of[contracts.Problem]())},
	}
	if r.creates {
		responses["201"] = object{"description": "Created", "content": answer}
	}
	operation := object{"operationId": r.id, "summary": r.summary, "responses": responses}
	if r.request != nil {
		body := content("application/json", r.request)
		if r.request == of[contracts.Network]() {
			body["application/octet-stream"] = object{}
		}
		operation["requestBody"] = object{"required": true, "content": body}
	} else if r.upload {
		operation["requestBody"] = object{"required": true, "content": object{"application/octet-stream": object{}}}
	}
	if r.foreign != nil {
		body := object{}
		for _, media := range r.foreign {
			body[media] = object{"schema": object{"type": "object"}}
		}
		operation["requestBody"] = object{"content": body}
	}
	var parameters []object
	for _, match := range parameter.FindAllStringSubmatch(r.path, -1) {
		pattern := idPattern
		if r.id == "getPolicy" {
			pattern = strings.TrimSuffix(idPattern, "$") + "(@[0-9]+)?$"
		} else if match[1] == "task" {
			pattern = "."
		}
		parameters = append(parameters, object{"name": match[1], "in": "path", "required": true, "schema": object{"type": "string", "pattern": pattern}})
	}
	for _, option := range r.query {
		schema, usage := object{"type": "string"}, option.Usage
		switch {
		case option.Repeats:
			schema = object{"type": "array", "items": schema}
		case option.Value == "bool":
			schema = object{"type": "boolean"}
		case option.Value == "number":
			schema = object{"type": "number"}
		case option.Value == "file":
			usage += "; the content, not a path"
		}
		parameters = append(parameters, object{"name": option.Name, "in": "query", "description": usage, "schema": schema})
	}
	if parameters != nil {
		operation["parameters"] = parameters
	}
	return operation
}

func asyncAPI(s *source) object {
	c := components{s, jsonschema.Definitions{}}
	described, operations := object{}, object{}
	for _, ch := range channels {
		name, kept := ch.message(), ""
		if ch.stream != "" {
			kept = " Kept in the JetStream stream " + ch.stream + "."
		}
		described[ch.name] = object{
			"address":     ch.subjects.Subject("{shift}", "{vehicle}"),
			"description": ch.summary + "." + kept,
			"parameters":  object{"shift": object{"description": "The shift's id"}, "vehicle": object{"description": "The vehicle's id"}},
			"messages":    object{name: object{"name": name, "payload": c.refer(ch.payload)}},
		}
		operations[ch.action+name] = object{
			"action": ch.action, "channel": object{"$ref": "#/channels/" + ch.name},
			"messages": []object{{"$ref": "#/channels/" + ch.name + "/messages/" + name}},
		}
	}
	return object{
		"asyncapi": "3.0.0", "defaultContentType": "application/json", "channels": described, "operations": operations,
		"info":       info("What the dispatcher receives and sends over NATS."),
		"servers":    object{"nats": object{"host": "127.0.0.1:4222", "protocol": "nats", "description": "GET /v1/system gives the address in use."}},
		"components": object{"schemas": c.schemas},
	}
}
