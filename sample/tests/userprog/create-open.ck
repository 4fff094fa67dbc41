use tests::tests;
expect_output(<<'END');
open before create: -1
create: 1
create again: 0
size: 100
create-open: exit(0)
END
