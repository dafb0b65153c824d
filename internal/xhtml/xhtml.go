// Package xhtml holds the built-in document types: the facts of the W3C's XHTML DTDs, in a compact form
// that is decoded on first use. The generate command writes that form from installed DTDs.
package xhtml

//go:generate go run ./generate

import (
	"embed"
	"strings"
	"sync"

	"github.com/xsltc/xsltc/internal/schema"
)

//go:embed types/*.txt
var files embed.FS

// Builtin is one built-in type. Its root is html.
type Builtin struct {
	Name               string
	PublicID, SystemID string
	// Rules is, for an HTML type, the XHTML type whose rules it takes; else empty.
	Rules string

	once         sync.Once
	declarations *schema.Declarations
}

var builtins = [...]Builtin{
	{Name: "xhtml1-strict", PublicID: "-//W3C//DTD XHTML 1.0 Strict//EN", SystemID: "http://www.w3.org/TR/xhtml1/DTD/xhtml1-strict.dtd"},
	{Name: "xhtml1-transitional", PublicID: "-//W3C//DTD XHTML 1.0 Transitional//EN", SystemID: "http://www.w3.org/TR/xhtml1/DTD/xhtml1-transitional.dtd"},
	{Name: "xhtml1-frameset", PublicID: "-//W3C//DTD XHTML 1.0 Frameset//EN", SystemID: "http://www.w3.org/TR/xhtml1/DTD/xhtml1-frameset.dtd"},
	{Name: "xhtml11", PublicID: "-//W3C//DTD XHTML 1.1//EN", SystemID: "http://www.w3.org/TR/xhtml11/DTD/xhtml11.dtd"},
	{Name: "html4-strict", PublicID: "-//W3C//DTD HTML 4.01//EN", SystemID: "http://www.w3.org/TR/html4/strict.dtd", Rules: "xhtml1-strict"},
	{Name: "html4-transitional", PublicID: "-//W3C//DTD HTML 4.01 Transitional//EN", SystemID: "http://www.w3.org/TR/html4/loose.dtd", Rules: "xhtml1-transitional"},
}

// All returns the built-in types.
func All() []*Builtin {
	all := make([]*Builtin, len(builtins))
	for i := range builtins {
		all[i] = &builtins[i]
	}
	return all
}

// Named returns the built-in type of that name, or nil.
func Named(name string) *Builtin {
	for _, b := range All() {
		if b.Name == name {
			return b
		}
	}
	return nil
}

// Identified returns the built-in type that a doctype names, or nil. The public identifier counts first.
func Identified(public, system string) *Builtin {
	// HTML 4.0 and 4.01 differ in no rule that the XHTML types could show. "Strict" is a common slip.
	public = strings.Replace(public, "DTD HTML 4.0 ", "DTD HTML 4.01 ", 1)
	if public == "-//W3C//DTD HTML 4.0//EN" || public == "-//W3C//DTD HTML 4.01 Strict//EN" {
		return Named("html4-strict")
	}
	for _, b := range All() {
		if b.PublicID == public {
			return b
		}
	}
	system = strings.Replace(system, "https:", "http:", 1)
	system = strings.Replace(system, "/MarkUp/DTD/xhtml11.dtd", "/TR/xhtml11/DTD/xhtml11.dtd", 1)
	for _, b := range All() {
		if b.SystemID == system {
			return b
		}
	}
	return nil
}

// Declarations returns the DTD, which the caller must not change.
func (b *Builtin) Declarations() *schema.Declarations {
	b.once.Do(func() {
		if b.Rules == "" {
			b.declarations = decodeType(b.Name, read(b.Name), true)
		} else {
			b.declarations = decodeType(b.Name, read(b.Rules), false)
		}
		for _, set := range EntitySets() {
			for _, e := range EntitySet(set.PublicID) {
				b.declarations.AddEntity(e)
			}
		}
	})
	return b.declarations
}

// Set is one of the sets of character entities, which all the types share.
type Set struct{ Name, PublicID string }

// EntitySets returns the sets of character entities.
func EntitySets() []Set {
	return []Set{
		{"latin1", "-//W3C//ENTITIES Latin 1 for XHTML//EN"},
		{"symbols", "-//W3C//ENTITIES Symbols for XHTML//EN"},
		{"special", "-//W3C//ENTITIES Special for XHTML//EN"},
	}
}

// EntitySet returns the entities of the set that has the given public identifier, or nil.
func EntitySet(public string) []*schema.Entity {
	for _, set := range EntitySets() {
		if set.PublicID == public {
			return decodeEntities(set.Name, read(set.Name))
		}
	}
	return nil
}

func read(name string) string {
	data, err := files.ReadFile("types/" + name + ".txt")
	if err != nil {
		panic(err) // the tables in this file name only what is embedded
	}
	return string(data)
}
