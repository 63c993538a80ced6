// Package document reads the network document, arcfleet's own JSON format.
package document

import (
	"bytes"
	"encoding/json"
	"errors"
	"reflect"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/internal/formats/text"
)

// Recognise reports whether content begins as a JSON object.
func Recognise(content []byte) bool {
	return bytes.HasPrefix(bytes.TrimSpace(content), []byte("{"))
}

// Parse reads a document, and refuses whatever it would otherwise have to drop.
func Parse(content []byte) (*contracts.Network, error) {
	// The document is checked before it is built, as a faulty one can take a hundred times its size.
	var head struct {
		Format string `json:"format"`
	}
	err := json.Unmarshal(content, &head)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return nil, text.Errorf(text.LineAt(content, syntax.Offset-1), "not valid JSON: %w", err)
	}
	network := contracts.Network{Format: head.Format}
	if network.Format != "" && network.Format != contracts.NetworkFormat {
		// Its fields may well be unknown, but the version is the cause to report.
		return nil, network.Validate()
	}
	w := walker{content: content, tokens: json.NewDecoder(bytes.NewReader(content)), fields: map[reflect.Type][]string{}}
	w.tokens.UseNumber()
	if err := w.value(reflect.TypeOf(network), "", false); err != nil {
		return nil, err
	}
	err = json.Unmarshal(content, &network)
	return &network, err
}
