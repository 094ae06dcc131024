from desteach.cli import main

raise SystemExit(main())
