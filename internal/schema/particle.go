package schema

import "strings"

// Occurrence is how often a particle may occur, spelled as in a DTD.
type Occurrence string

// The occurrences.
const (
	Once       Occurrence = ""
	Optional   Occurrence = "?"
	ZeroOrMore Occurrence = "*"
	OneOrMore  Occurrence = "+"
)

// PCDATA is the name of the particle that opens a mixed content model.
const PCDATA = "#PCDATA"

// Particle is a content particle (XML 1.0 section 3.2.1): a name, or a sequence or choice of particles.
type Particle struct {
	Name    string
	Members []*Particle
	Choice  bool
	Occurs  Occurrence
}

func (p *Particle) String() string {
	var text strings.Builder
	p.write(&text)
	return text.String()
}

func (p *Particle) write(text *strings.Builder) {
	text.WriteString(p.Name)
	for i, member := range p.Members {
		switch {
		case i == 0:
			text.WriteByte('(')
		case p.Choice:
			text.WriteString(" | ")
		default:
			text.WriteString(", ")
		}
		member.write(text)
	}
	if p.Name == "" {
		text.WriteByte(')')
	}
	text.WriteString(string(p.Occurs))
}
