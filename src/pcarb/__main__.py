from pcarb.cli.main import main

raise SystemExit(main())
