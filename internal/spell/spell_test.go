package spell

import "testing"

func TestNearest(t *testing.T) {
	words := []string{"check", "compile", "run", "validate", "id"}
	for typed, want := range map[string]string{
		"chekc": "check", "CHECK": "check", "rnu": "run", "valdate": "validate",
		"check": "", "transform": "", "x": "", "": "",
	} {
		if got := Nearest(typed, words); got != want {
			t.Errorf("Nearest(%q) = %q, want %q", typed, got, want)
		}
	}
}
