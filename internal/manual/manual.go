// Package manual documents the command line from one description of it: as help, as a manual page,
// and as completion for shells. None of them can name a flag that the program lacks.
package manual

import (
	"fmt"
	"strings"

	"github.com/spf13/pflag"
)

// Program describes the whole command line.
type Program struct {
	Name, Version, Summary, Description string
	Commands                            []Command
	Examples                            []Example
	Sections                            []Section // after the commands
	// ValuesOf gives the words that the flags with a placeholder can take, and whether they take
	// files too. The empty placeholder stands for the arguments of the command.
	ValuesOf func(command, placeholder string) (words []string, files bool)
}

// Command describes one command.
type Command struct {
	Name, Arguments, Summary, Description string
	Examples                              []Example
	Flags                                 *pflag.FlagSet
}

// Example is a command line with what it does.
type Example struct{ Purpose, Line string }

// Section is a titled list of terms.
type Section struct {
	Title string
	Terms [][2]string
}

// flag is what is shown of one flag.
type flag struct{ name, short, placeholder, usage string }

// flags reads the placeholder of each flag from the back quotes that open its usage.
func (c Command) flags() (list []flag) {
	c.Flags.VisitAll(func(f *pflag.Flag) {
		shown := flag{name: f.Name, short: f.Shorthand, usage: f.Usage}
		if rest, ok := strings.CutPrefix(f.Usage, "`"); ok {
			shown.placeholder, shown.usage, _ = strings.Cut(rest, "` ")
		}
		if !f.Hidden {
			list = append(list, shown)
		}
	})
	return list
}

func (c Command) flagSection() Section {
	section := Section{Title: "Flags"}
	for _, f := range c.flags() {
		term := strings.TrimSpace("--" + f.name + " " + f.placeholder)
		if f.short != "" {
			term = "-" + f.short + ", " + term
		}
		section.Terms = append(section.Terms, [2]string{term, f.usage})
	}
	return section
}

func (p Program) synopsis(c Command) string {
	return strings.TrimSpace(p.Name + " " + c.Name + " " + c.Arguments)
}

// Help is the text of "--help".
func (p Program) Help() string {
	commands := Section{Title: "Commands"}
	for _, c := range p.Commands {
		commands.Terms = append(commands.Terms, [2]string{c.Name, c.Summary})
	}
	text := fmt.Sprintf("%s\n\nUsage: %s COMMAND [ARGUMENTS]\n", wrap(p.Description, 0), p.Name) + commands.text() + examplesText(p.Examples)
	for _, section := range p.Sections {
		text += section.text()
	}
	return text + fmt.Sprintf("\n%s COMMAND --help gives the flags of a command.\n", p.Name)
}

// CommandHelp is the text of "COMMAND --help".
func (p Program) CommandHelp(c Command) string {
	return fmt.Sprintf("Usage: %s\n\n%s\n", p.synopsis(c), wrap(c.Description, 0)) + examplesText(c.Examples) + c.flagSection().text()
}

func examplesText(examples []Example) string {
	text := "\nExamples:\n"
	for _, e := range examples {
		text += "  # " + e.Purpose + "\n  " + e.Line + "\n"
	}
	return text
}

func (s Section) text() string {
	width := 0
	for _, term := range s.Terms {
		width = max(width, len(term[0]))
	}
	text := "\n" + s.Title + ":\n"
	for _, term := range s.Terms {
		text += fmt.Sprintf("  %-*s  %s\n", width, term[0], wrap(term[1], width+4))
	}
	return text
}

// wrap fills text that starts at a column, and continues there.
func wrap(text string, indent int) string {
	const width = 80
	var out strings.Builder
	column := indent
	for i, word := range strings.Fields(text) {
		if i > 0 && column+1+len(word) > width {
			out.WriteString("\n" + strings.Repeat(" ", indent))
			column = indent
		} else if i > 0 {
			out.WriteByte(' ')
			column++
		}
		out.WriteString(word)
		column += len(word)
	}
	return out.String()
}
