use tests::tests;
expect_output(<<'END');
exit-status: exit(42)
END
