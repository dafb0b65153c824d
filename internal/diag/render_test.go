package diag

import (
	"strings"
	"testing"
)

func TestPrintable(t *testing.T) {
	if got, want := Printable("a\tb\n\x1b[0m\u0085\u202e\xffé"), "a\tb\\n\\x1b[0m\\u0085\\u202e\\xffé"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestTheMarkStandsUnderItsToken(t *testing.T) {
	long := strings.Repeat("x", 500)
	r := Renderer{Sources: NewSources(func(string) string { return "first\r\n" + long + "<a b>" + long + "\r\t\x1b</a>" })}
	for pos, token := range map[Pos]string{{"f", 1, 1}: "first", {"f", 2, 501}: "<a", {"f", 3, 3}: "</a>"} {
		lines := strings.Split(r.Head(Errorf(pos, "m")), "\n")
		from, to := strings.Index(lines[2], "^"), strings.LastIndex(lines[2], "^")+1
		if len(lines[1]) > 200 || lines[1][from:to] != token {
			t.Errorf("at %s:\n%s\n%s", pos, lines[1], lines[2])
		}
	}
	if got := r.Head(Errorf(Pos{"f", 9, 1}, "m")); got != "f:9:1: error: m\n" {
		t.Errorf("past the end of the file: %q", got)
	}
}
