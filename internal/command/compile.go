package command

import (
	"context"

	"github.com/xsltc/xsltc/internal/listing"
)

// Compile is "xsltc compile".
type Compile struct {
	Stylesheet, Output, Depfile string
	Format                      string // "mtt" or "dot"
}

// Compile writes the transducer of a stylesheet.
func (s *Session) Compile(ctx context.Context, c Compile) error {
	if c.Depfile != "" && (c.Output == "" || c.Output == "-") {
		return usage("--depfile needs the target of its rule; pass -o")
	}
	sheet, err := s.compile(ctx, c.Stylesheet)
	if err == nil {
		err = s.strictness()
	}
	switch {
	case err != nil:
	case c.Format == "dot":
		err = s.write(c.Output, listing.Dot(sheet.transducer))
	default:
		err = s.write(c.Output, listing.Print(sheet.transducer, c.Output))
	}
	if err != nil || c.Depfile == "" {
		return err
	}
	return s.write(c.Depfile, depfile([]string{c.Output}, s.Parse.Loader.Files()))
}
