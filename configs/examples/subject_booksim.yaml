# BookSim 2 as it is. Put it in PATH, or give --set 'subject.command=[/path/to/booksim]'.
subject: {command: [booksim], output: booksim}
scenario: mesh_8x8.yaml
