package output

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"

	"github.com/arcfleet/arcfleet/contracts"
	"github.com/arcfleet/arcfleet/dispatch/roads/importer"
)

// WriteNetwork is WriteJSON for a network. It reads the document back first, so that it never writes one
// that the other commands would refuse.
func WriteNetwork(path string, n *contracts.Network) error {
	return writeNetwork(path, n, func(document []byte) error {
		_, err := importer.Read(document, importer.Options{})
		return err
	})
}

func writeNetwork(path string, n *contracts.Network, readBack func([]byte) error) error {
	var indented, compact bytes.Buffer
	if err := PrintJSON(&indented, n); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	document := &indented
	// Indentation is more than half of a document, so one past the limit on size may fit without it.
	if readBack(indented.Bytes()) != nil {
		err := json.Compact(&compact, indented.Bytes())
		if document = &compact; err == nil {
			err = readBack(compact.Bytes())
		}
		if err != nil {
			return fmt.Errorf("%s is not written, as it could not be read again: %w", path, err)
		}
	}
	return WriteFile(path, func(w io.Writer) error {
		_, err := document.WriteTo(w)
		return err
	})
}
