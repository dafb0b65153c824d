// Package spell finds the word that a mistyped one was meant to be.
package spell

import "strings"

// Nearest returns the candidate that is closest to word, or "" if none is close enough to be a
// slip of the hand. Of two that are equally close, it returns the one that sorts first.
func Nearest(word string, candidates []string) string {
	typed := []rune(strings.ToLower(word))
	best, least := "", min((len(typed)+2)/4, 3)
	for _, c := range candidates {
		meant := []rune(strings.ToLower(c))
		if c == word || max(len(meant)-len(typed), len(typed)-len(meant)) > least {
			continue
		}
		if d := distance(typed, meant); d < least || d == least && (best == "" || c < best) {
			best, least = c, d
		}
	}
	return best
}

// Hint returns "did you mean X?" for the nearest candidate, or "".
func Hint(word string, candidates []string) string {
	if near := Nearest(word, candidates); near != "" {
		return "did you mean " + near + "?"
	}
	return ""
}

// distance counts insertions, deletions, substitutions and swaps of neighbours.
func distance(a, b []rune) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, old, row = old, row, older
		row[0] = i + 1
		for j := range b {
			cost := 1
			if a[i] == b[j] {
				cost = 0
			}
			row[j+1] = min(old[j+1]+1, row[j]+1, old[j]+cost)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
