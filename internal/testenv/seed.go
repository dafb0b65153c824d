package testenv

import (
	"flag"
	"testing"
)

// Seed makes the property tests of rapid repeatable, unless -rapid.seed or RAPID_SEED has chosen a seed.
func Seed(t testing.TB) {
	t.Helper()
	if seed := flag.Lookup("rapid.seed").Value; seed.String() == "0" {
		if err := seed.Set("1"); err != nil {
			t.Fatal(err)
		}
	}
}
