use tests::tests;
expect_output(<<'END');
exit-status: exit(42)
wait: 42
wait again: -1
load: missing: open failed
exec of a missing file: -1
exec-wait: exit(0)
END
