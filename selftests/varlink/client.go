// SPDX-License-Identifier: GPL-2.0

// client SOCKET [METHOD PARAMETERS]: with no method, parse every interface of
// the service and print its methods. Otherwise print each reply to the call.
package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"

	"github.com/varlink/go/varlink"
	"github.com/varlink/go/varlink/idl"
)

func check(what string, err error) {
	if err != nil {
		fmt.Fprintf(os.Stderr, "%s: %v\n", what, err)
		os.Exit(1)
	}
}

func describe(ctx context.Context, c *varlink.Connection) {
	var names []string

	check("GetInfo", c.GetInfo(ctx, nil, nil, nil, nil, &names))
	for _, name := range names {
		text, err := c.GetInterfaceDescription(ctx, name)
		check(name, err)
		parsed, err := idl.New(text)
		check(name, err)
		for _, method := range parsed.Methods {
			fmt.Println(name + "." + method.Name)
		}
	}
}

func call(ctx context.Context, c *varlink.Connection, method, parameters string) {
	receive, err := c.Send(ctx, method, json.RawMessage(parameters), varlink.More)
	check(method, err)
	for flags := uint64(varlink.Continues); flags&varlink.Continues != 0; {
		var reply json.RawMessage

		flags, err = receive(ctx, &reply)
		check(method, err)
		fmt.Println(string(reply))
	}
}

func main() {
	ctx := context.Background()
	c, err := varlink.NewConnection(ctx, "unix:"+os.Args[1])

	check("connect", err)
	if len(os.Args) > 3 {
		call(ctx, c, os.Args[2], os.Args[3])
	} else {
		describe(ctx, c)
	}
}
