package report

import (
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/uri"
)

// The parts of SARIF 2.1.0 that a report needs.
type (
	sarifLog struct {
		Schema  string     `json:"$schema"`
		Version string     `json:"version"`
		Runs    []sarifRun `json:"runs"`
	}
	sarifRun struct {
		Tool struct {
			Driver sarifDriver `json:"driver"`
		} `json:"tool"`
		ColumnKind string            `json:"columnKind"`
		Results    []sarifResult     `json:"results"`
		Properties map[string]string `json:"properties,omitempty"`
	}
	sarifDriver struct {
		Name    string      `json:"name"`
		Version string      `json:"version,omitempty"`
		Rules   []sarifRule `json:"rules"`
	}
	sarifRule struct {
		ID               string    `json:"id"`
		ShortDescription sarifText `json:"shortDescription"`
	}
	sarifText struct {
		Text string `json:"text"`
	}
	sarifResult struct {
		RuleID              string             `json:"ruleId"`
		RuleIndex           int                `json:"ruleIndex"`
		Level               string             `json:"level"`
		Message             sarifText          `json:"message"`
		Locations           []sarifLocation    `json:"locations,omitempty"`
		RelatedLocations    []sarifLocation    `json:"relatedLocations,omitempty"`
		PartialFingerprints map[string]string  `json:"partialFingerprints"`
		Suppressions        []sarifSuppression `json:"suppressions,omitempty"`
		Properties          map[string]string  `json:"properties"`
	}
	sarifSuppression struct {
		Kind          string `json:"kind"`
		Justification string `json:"justification"`
	}
	sarifLocation struct {
		ID       int `json:"id,omitempty"`
		Physical struct {
			Artifact struct {
				URI string `json:"uri"`
			} `json:"artifactLocation"`
			Region *sarifRegion `json:"region,omitempty"`
		} `json:"physicalLocation"`
		Message *sarifText `json:"message,omitempty"`
	}
	sarifRegion struct {
		StartLine   int `json:"startLine"`
		StartColumn int `json:"startColumn,omitempty"`
	}
)

// SARIF renders the report for code scanning services, with one result for each finding.
func (v View) SARIF() []byte {
	run := sarifRun{ColumnKind: "unicodeCodePoints", Results: []sarifResult{}}
	if v.Kind != Lint {
		run.Properties = map[string]string{"verdict": string(v.Verdict())}
	}
	rules := []sarifRule{}
	occurrences := map[entry]int{}
	for _, f := range v.Findings {
		index := slices.IndexFunc(rules, func(r sarifRule) bool { return r.ID == f.Code })
		if index < 0 {
			index, rules = len(rules), append(rules, sarifRule{f.Code, sarifText{strings.ReplaceAll(f.Code, "-", " ")}})
		}
		identity := entryOf(f, v.Sources, ".")
		occurrences[identity]++
		fingerprint := sha256.Sum256(encode(identity, ""))
		result := sarifResultOf(f)
		result.RuleIndex = index
		result.PartialFingerprints = map[string]string{"instruction/v1": fmt.Sprintf("%x:%d", fingerprint[:12], occurrences[identity])}
		run.Results = append(run.Results, result)
	}
	run.Tool.Driver = sarifDriver{Name: "xsltc", Version: v.Version, Rules: rules}
	const schema = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
	return encode(sarifLog{Schema: schema, Version: "2.1.0", Runs: []sarifRun{run}}, "  ")
}

func sarifResultOf(f *Finding) sarifResult {
	result := sarifResult{RuleID: f.Code, Level: "warning", Properties: map[string]string{"severity": string(f.Severity)}}
	if f.Severity == diag.Error {
		result.Level = "error"
	}
	text := f.Message
	if f.Severity == diag.Unproven {
		text = "unproven: " + text
	}
	if f.Witness != nil {
		text += "\nThis valid input shows it: " + diag.First(f.Witness.Input, maxInputShown)
		result.Properties["witness"] = f.Witness.Document
	}
	for _, note := range f.Notes {
		if note.Pos.Line == 0 {
			text += "\nNote: " + note.Message
			continue
		}
		related := sarifLocationOf(note.Pos)
		related.ID, related.Message = len(result.RelatedLocations)+1, &sarifText{sarifPlain(note.Message)}
		result.RelatedLocations = append(result.RelatedLocations, related)
	}
	if f.Help != "" {
		text += "\nHelp: " + f.Help
	}
	result.Message.Text = sarifPlain(text)
	if f.Pos.File != "" {
		result.Locations = []sarifLocation{sarifLocationOf(f.Pos)}
	}
	if f.Baselined {
		result.Suppressions = []sarifSuppression{{"external", "listed in the baseline"}}
	}
	return result
}

// sarifPlain keeps text from reading as a placeholder or a link (sections 3.11.5 and 3.11.6).
func sarifPlain(text string) string {
	return strings.NewReplacer("{", "{{", "}", "}}", "](", `\](`).Replace(text)
}

func sarifLocationOf(pos diag.Pos) (location sarifLocation) {
	reference := uri.Reference(pos.File)
	if filepath.IsAbs(pos.File) {
		reference = "file:///" + strings.TrimPrefix(reference, "/")
	}
	location.Physical.Artifact.URI = reference
	if pos.Line > 0 {
		location.Physical.Region = &sarifRegion{pos.Line, pos.Col}
	}
	return location
}
