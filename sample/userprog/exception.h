#pragma once

void exception_init(void);
