package format

import "bytes"

// JSONStrings reads an object with one field, an array of strings. It keeps every byte, where
// encoding/json would replace some. Strings without escapes
// share the data's memory. It stops at an error from use.
func JSONStrings(data []byte, use func(text []byte) error) (field string, err error) {
	p := &jsonParser{data: bytes.TrimPrefix(data, []byte("\ufeff"))}
	text := func(what string) ([]byte, error) {
		if !p.take('"') {
			return nil, p.expected(what)
		}
		start := p.at
		if err := p.stringEnd(); err != nil {
			return nil, err
		}
		inside := p.data[start : p.at-1]
		if bytes.IndexByte(inside, '\\') >= 0 {
			inside = appendUnquoted(nil, inside)
		}
		return inside, nil
	}
	if !p.take('{') {
		return "", p.expected("an object")
	}
	name, err := text("a field's name")
	if err != nil {
		return "", err
	}
	if !p.take(':') || !p.take('[') {
		return "", p.expected("an array")
	}
	err = p.list(']', func() error {
		item, err := text("a string")
		if err != nil {
			return err
		}
		return use(item)
	})
	if closed := err == nil && p.take('}'); err == nil &&
		(!closed || len(bytes.TrimLeft(p.data[p.at:], whiteSpace)) > 0) {
		err = p.expected("the end of an object with one field")
	}
	return string(name), err
}
