from beamproof.commands.cli import main

raise SystemExit(main())
