// Package version names this build.
package version

import (
	"runtime/debug"
	"strings"
	"sync"
)

// release rises whenever results can change.
const release = "0.2.1"

const module = "github.com/axsim/axsim"

// String returns the release and, where the build recorded it, the commit: "0.2.1+1a2b3c4d5e6f".
var String = sync.OnceValue(func() string {
	info, known := debug.ReadBuildInfo()
	if !known {
		return release
	}
	for _, m := range append(info.Deps, &info.Main) {
		// An untagged commit has a version such as v0.0.0-20260101000000-1a2b3c4d5e6f+dirty.
		parts := strings.Split(m.Version, "-")
		isOurs := m.Path == module && m.Replace == nil
		if isOurs && len(parts) >= 3 {
			commit := parts[len(parts)-1]
			return release + "+" + strings.Replace(commit, "+", ".", 1)
		}
	}
	return release
})
