package cluster

import (
	"bytes"
	"encoding/gob"
)

// The package's own values travel between stages as gob. Only a fault in the runner can make that fail.
// The panic then fails the bundle, as an error would.

func encode[T any](value T) []byte {
	var out bytes.Buffer
	if err := gob.NewEncoder(&out).Encode(value); err != nil {
		panic(err)
	}
	return out.Bytes()
}

func decode[T any](data []byte) (value T) {
	if err := gob.NewDecoder(bytes.NewReader(data)).Decode(&value); err != nil {
		panic(err)
	}
	return value
}
