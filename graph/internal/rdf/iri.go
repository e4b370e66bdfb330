package rdf

import (
	"regexp"
	"strings"
)

// An IRI's parts are its scheme, authority, path, query and fragment, each with the marks
// that set it off. Package net/url would escape and normalize them, which RDF must not.
var iriParts = regexp.MustCompile(`(?s)^([A-Za-z][A-Za-z0-9+.-]*:)?(//[^/?#]*)?([^?#]*)(\?[^#]*)?(#.*)?$`)

// resolve returns a relative reference against a base, by section 5.2 of RFC 3986.
func resolve(base, reference string) string {
	const scheme, authority, path, query, fragment = 1, 2, 3, 4, 5
	b, r := iriParts.FindStringSubmatch(base), iriParts.FindStringSubmatch(reference)
	switch {
	case r[authority] != "":
		return b[scheme] + r[authority] + withoutDots(r[path]) + r[query] + r[fragment]
	case r[path] == "" && r[query] == "":
		return b[scheme] + b[authority] + b[path] + b[query] + r[fragment]
	case r[path] == "":
		r[path] = b[path]
	case r[path][0] == '/':
		r[path] = withoutDots(r[path])
	case b[authority] != "" && b[path] == "":
		r[path] = withoutDots("/" + r[path])
	default:
		r[path] = withoutDots(b[path][:strings.LastIndexByte(b[path], '/')+1] + r[path])
	}
	return b[scheme] + b[authority] + r[path] + r[query] + r[fragment]
}

func withoutDots(path string) string {
	rest, isAbsolute := strings.CutPrefix(path, "/")
	var kept []string
	segments := strings.Split(rest, "/")
	for i, segment := range segments {
		if segment == ".." && len(kept) > 0 {
			kept = kept[:len(kept)-1]
		}
		if segment != "." && segment != ".." {
			kept = append(kept, segment)
		} else if i == len(segments)-1 {
			kept = append(kept, "")
		}
	}
	if isAbsolute {
		return "/" + strings.Join(kept, "/")
	}
	return strings.Join(kept, "/")
}
