package scenarios

import (
	"bytes"
	"errors"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"go.yaml.in/yaml/v3"

	"github.com/axsim/axsim/internal/testkit"
)

func TestTheJSONSchemaTakesOurScenariosAndFindsMistakes(t *testing.T) {
	document, err := jsonschema.UnmarshalJSON(bytes.NewReader(JSONSchema()))
	testkit.Must(t, err)
	compiler := jsonschema.NewCompiler()
	testkit.Must(t, compiler.AddResource("axsim.json", document))
	compiled, err := compiler.Compile("axsim.json")
	testkit.Must(t, err)
	validate := func(text []byte) error {
		var value any
		testkit.Must(t, yaml.Unmarshal(text, &value))
		return compiled.Validate(value)
	}
	for _, name := range Names() {
		text, _ := Text(name)
		s, err := Load(name)
		testkit.Must(t, errors.Join(err, validate(text), validate(s.YAML())))
	}
	for _, text := range []string{"radio: {bandwith: 80}", "traffic: [{model: posson}]", "mac: {rts: 3}"} {
		if validate([]byte(text)) == nil {
			t.Errorf("%s passes", text)
		}
	}
}
