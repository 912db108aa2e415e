package lists

// Map returns what a function makes of each item of a slice. It is nil for none.
func Map[From, To any](items []From, convert func(From) To) (converted []To) {
	if len(items) > 0 {
		converted = make([]To, len(items))
	}
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}
