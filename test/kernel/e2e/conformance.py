"""jupyter_kernel_test, with every sample set. It skips a test whose sample is missing, so a skip fails here."""

import sys
import unittest

import jupyter_kernel_test


class Messages(jupyter_kernel_test.KernelTests):
    kernel_name = "idms"
    language_name = "idms"
    file_extension = ".idms"

    code_hello_world = "%%dmlo\nOBTAIN FIRST DEPARTMENT WITHIN ORG-DEMO-REGION\nPRINT hello, world"
    code_stderr = "%reset\n%%dmlo\nMOVE 23 TO EMP-ID-0415\nOBTAIN CALC EMPLOYEE\nMODIFY EMPLOYEE"
    code_page_something = "%%sql?"
    code_clear_output = "%clear"
    code_generate_error = "SELECT * FROM NOWHERE"
    code_execute_result = [
        {"code": "SELECT COUNT(*) FROM EMPLOYEE"},
        {"code": "SELECT COUNT(*) FROM DEPARTMENT", "mime": "text/html"},
    ]
    code_display_data = [
        {"code": "%diagram", "mime": "image/svg+xml"},
        {"code": "%status", "mime": "text/html"},
    ]
    code_history_pattern = "SELECT COUNT(?) FROM EMP*"
    supported_history_operations = ("tail", "range", "search")

    completion_samples = [
        {"text": "%%dm", "matches": ["%%dmlo"]},
        {"text": "%ver", "matches": ["%verify"]},
    ]
    code_inspect_sample = "%verify"
    complete_code_samples = ["%status", "SELECT * FROM EMPLOYEE;"]
    incomplete_code_samples = ["SELECT *", "%%dmlo\nOBTAIN FIRST EMPLOYEE"]
    invalid_code_samples = ["%nosuchmagic"]


class Welcome(jupyter_kernel_test.IopubWelcomeTests):
    kernel_name = "idms"
    support_iopub_welcome = True


if __name__ == "__main__":
    result = unittest.main(exit=False, verbosity=2).result
    sys.exit(0 if result.wasSuccessful() and not result.skipped else 1)
