package diag

import (
	"strings"
	"sync"
)

// Sources gives renderers the lines of the files that diagnostics point into. It reads each file
// once, and goroutines may share it. A nil Sources knows no file.
type Sources struct {
	read func(file string) string

	mutex sync.Mutex
	lines map[string][]string
}

// NewSources returns the sources that read gives: the text of a file, or "" if it cannot be had.
func NewSources(read func(file string) string) *Sources {
	return &Sources{read: read, lines: map[string][]string{}}
}

// Lines returns the lines of a file, without their ends.
func (s *Sources) Lines(file string) []string {
	if s == nil || file == "" {
		return nil
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	lines, ok := s.lines[file]
	if !ok {
		text := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(s.read(file))
		for line := range strings.Lines(text) {
			lines = append(lines, strings.TrimSuffix(line, "\n"))
		}
		s.lines[file] = lines
	}
	return lines
}

// Split returns the line of a position, cut in two at its column.
func (s *Sources) Split(pos Pos) (before, after string, ok bool) {
	if pos.Line < 1 {
		return "", "", false
	}
	lines := s.Lines(pos.File)
	if pos.Line > len(lines) {
		return "", "", false
	}
	line, col := lines[pos.Line-1], 1
	for i := range line {
		if col >= pos.Col {
			return line[:i], line[i:], true
		}
		col++
	}
	return line, "", true
}

// Token returns what a position marks at the start of text: "<ul>", "<ul" if attributes follow,
// a name, or else one character.
func Token(text string) string {
	for i, r := range text {
		switch {
		case i == 0:
		case r == '>' && text[0] == '<':
			return text[:i+1]
		case strings.ContainsRune(" \t<>=\"'()/,", r) && text[:i+1] != "</":
			return text[:i]
		}
	}
	return text
}
