package choices

// Append is append that doubles a full slice. The built-in one grows a large slice
// by a quarter, and so copies it five times in all.
func Append[T any](s []T, x T) []T { return AppendOf(s, x, 0) }

// AppendOf is [Append] for a slice whose final length a file has declared. It takes
// that much room only once a 32nd of it is filled, so that a short file cannot claim
// the memory of a long one.
func AppendOf[T any](s []T, x T, declared int) []T {
	if len(s) == cap(s) {
		s = grow(s, declared)
	}
	return append(s, x)
}

func grow[T any](s []T, declared int) []T {
	room := 2*len(s) + 8
	if len(s) < declared && declared <= 32*len(s) {
		room = declared
	}
	return append(make([]T, 0, room), s...)
}
