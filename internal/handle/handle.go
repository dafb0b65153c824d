// Package handle lets the public packages pass internal values to each other without exporting
// them. A public type that is defined as a handle has no field and no method of this package.
package handle

// Of holds a value that only this module can reach.
type Of[T any] struct{ value T }

// Wrap returns the public handle H of a value.
func Wrap[H ~struct{ value T }, T any](value T) *H { return &H{value} }

// Open returns the value behind a public handle, or the zero value for nil.
func Open[H ~struct{ value T }, T any](h *H) (value T) {
	if h == nil {
		return value
	}
	return Of[T](*h).value
}
