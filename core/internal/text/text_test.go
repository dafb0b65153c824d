package text

import (
	"strings"
	"testing"

	"github.com/xsltc/xsltc/internal/schema"
)

// small returns every string of up to n characters, one of each kind.
func small(n int) []string {
	all := []string{""}
	for i := 0; i < len(all); i++ {
		if len(all[i]) < n {
			for _, c := range "a1 \n?" {
				all = append(all, all[i]+string(c))
			}
		}
	}
	return all
}

func TestShapesAreAMonoid(t *testing.T) {
	for _, a := range small(3) {
		for _, b := range small(3) {
			if got, want := ShapeOf(a).Then(ShapeOf(b)), ShapeOf(a+b); got != want {
				t.Fatalf("%q + %q: shape %d, want %d", a, b, got, want)
			}
		}
	}
	count := 0
	for s := range Any.Shapes() {
		count++
		for variant := range 3 {
			if got := ShapeOf(s.Sample(variant)); got != s {
				t.Errorf("sample %q of shape %d has shape %d", s.Sample(variant), s, got)
			}
		}
	}
	if count != int(shapes) {
		t.Errorf("%d shapes, want %d", count, shapes)
	}
}

func TestAcceptedAgreesWithValidation(t *testing.T) {
	for _, kind := range []schema.AttributeType{schema.CDATA, schema.ID, schema.IDREFS, schema.NMTOKEN, schema.NMTOKENS} {
		a := &schema.Attribute{Type: kind}
		for _, s := range small(5) {
			if got, want := Of(s).Within(Accepted(kind)), a.Accepts(s); got != want {
				t.Fatalf("%v accepts %q: %v, want %v", kind, s, got, want)
			}
			if a.Accepts(s) && !Of(a.Normalize(s)).Within(Delivered(kind)) {
				t.Fatalf("%v never delivers %q", kind, a.Normalize(s))
			}
		}
	}
}

func TestFunctionsCoverTheirResults(t *testing.T) {
	for _, s := range small(4) {
		check := func(function, result string, class Class) {
			if !Of(result).Within(class) {
				t.Fatalf("%s of %q gives %q, outside its class", function, s, result)
			}
		}
		check("normalize-space", strings.Join(strings.Fields(s), " "), Of(s).Normalized())
		check("translate", strings.NewReplacer(" ", "_", "a", "?", "1", "").Replace(s), Of(s).Translated(" a1", "_?"))
		check("translate", strings.NewReplacer("a", "").Replace(s), Of(s).Translated("a", ""))
		for end := range len(s) + 1 {
			check("prefix", s[:end], Of(s).Prefixes())
			check("substring", s[end/2:end], Of(s).Substrings())
		}
	}
	if got := Name.Translated(":", "_"); got != Name {
		t.Errorf("a name with its colons replaced has class %b", got)
	}
}
