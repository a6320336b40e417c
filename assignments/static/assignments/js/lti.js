// The last step of picking and of registering: hand back to the platform.
document.getElementById("answer")?.submit();
if (document.getElementById("registered")) {
  (window.opener ?? window.parent).postMessage({ subject: "org.imsglobal.lti.close" }, "*");
}
