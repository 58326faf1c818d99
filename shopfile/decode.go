package shopfile

import (
	"errors"
	"io"
)

const formatTaillard = "taillard"

// Decode reads a shop from r. The name stands for the file in messages.
func Decode(_ io.Reader, name string, _ Options) (*Source, error) {
	return nil, inFile(name, errors.New("only taillard:N can be read so far"))
}
