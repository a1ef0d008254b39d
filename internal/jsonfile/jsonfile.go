// Package jsonfile writes JSON as all of blprove's outputs have it.
package jsonfile

import (
	"encoding/json"
	"io"
)

// Write indents a value, and leaves the signs of formulas as they are.
func Write[T any](w io.Writer, value T) error {
	enc := json.NewEncoder(w)
	enc.SetEscapeHTML(false)
	enc.SetIndent("", "  ")
	return enc.Encode(value)
}
