import optgrade_compat

optgrade_compat.install()
